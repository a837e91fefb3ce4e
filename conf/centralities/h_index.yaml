# The largest h for which h neighbours have at least h neighbours.
h_index:
  _target_: mec_experiments.centralities.h_index.h_index
  weighted: null  # by default, if the network's key asks for weights
