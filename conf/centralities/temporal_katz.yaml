# Σ beta^length over the walks along contacts that end in a node. Béres et al. 2018.
temporal_katz:
  _target_: mec_experiments.centralities.temporal_katz.temporal_katz
  beta: null  # by default, the contacts over the pairs of contacts that meet in a node
  half_life: inf  # such as 2d, or 25% of the duration
