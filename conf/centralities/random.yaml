# A random order.
random:
  _target_: mec_experiments.centralities.random.random
