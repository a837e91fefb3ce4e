# The order of removal by remaining degree.
adaptive_degree:
  _target_: mec_experiments.centralities.adaptive_degree.adaptive_degree
