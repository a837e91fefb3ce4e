# The links that enter a node, or their summed weight. On an undirected network it is degree.
in_degree:
  _target_: mec_experiments.centralities.degree.in_degree
