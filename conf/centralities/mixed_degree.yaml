# The core number, where a link to a peeled node still counts `exhausted`.
mixed_degree:
  _target_: mec_experiments.centralities.mixed_degree.mixed_degree
  exhausted: 0.7
