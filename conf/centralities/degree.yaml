# The node's links, in plus out and by any weights, over the number of other nodes.
degree:
  _target_: mec_experiments.centralities.degree.degree
