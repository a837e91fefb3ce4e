# The links that leave a node, or their summed weight. On an undirected network it is degree.
out_degree:
  _target_: mec_experiments.centralities.degree.out_degree
