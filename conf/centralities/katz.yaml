# The walks that end in the node, where longer ones count less. Normalised as in networkx.
katz:
  _target_: mec_experiments.centralities.katz.katz
  alpha: null  # by default, 0.85 over the largest eigenvalue
