# Neighbours inside and outside the module, weighed by the module's mixing.
modular_centrality:
  _target_: mec_experiments.centralities.modular_centrality.modular_centrality
  combination: weighted  # or modulus
  weighted: null  # by default, if the network's key asks for weights
