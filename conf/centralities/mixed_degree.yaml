mixed_degree:
  _target_: mec_experiments.centralities.mixed_degree.mixed_degree
  exhausted: 0.7
