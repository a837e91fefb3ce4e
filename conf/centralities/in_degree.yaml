# The links that enter a node, over N − 1.
in_degree:
  _target_: mec_experiments.centralities.degree.in_degree
