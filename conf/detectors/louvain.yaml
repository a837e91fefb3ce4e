# The highest modularity of the trials, with directions ignored.
louvain:
  _target_: mec_experiments.communities.modularity.louvain
  trials: 10
  resolution: 1.0
