# Gupta, Singh and Cherifi 2016. Without `r`, each module takes its largest inner degree.
comm:
  _target_: mec_experiments.centralities.comm.comm
  r: null
  weighted: null  # by default, if the network's key asks for weights
