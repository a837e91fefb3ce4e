# The visits of walkers who follow contacts. Rozenshtein and Gionis 2016.
temporal_pagerank:
  _target_: mec_experiments.centralities.temporal_pagerank.temporal_pagerank
  alpha: 0.85  # the chance to walk on
  beta: 0.5  # the chance to let a contact pass
