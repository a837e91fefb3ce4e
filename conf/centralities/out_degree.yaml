# The links that leave a node, over N − 1.
out_degree:
  _target_: mec_experiments.centralities.degree.out_degree
