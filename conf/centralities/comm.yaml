# Gupta, Singh and Cherifi 2016.
comm:
  _target_: mec_experiments.centralities.comm.comm
  r: 1.0
