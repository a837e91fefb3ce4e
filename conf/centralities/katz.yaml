# As in networkx, normalised.
katz:
  _target_: mec_experiments.centralities.katz.katz
  alpha: null  # by default, 0.85 over the largest eigenvalue
