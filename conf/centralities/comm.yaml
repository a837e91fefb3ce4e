# Neighbours inside the module, and the square of those outside. Gupta et al. 2016.
comm:
  _target_: mec_experiments.centralities.comm.comm
  r: null  # by default, the module's largest inner degree
  weighted: null  # by default, if the network's key asks for weights
