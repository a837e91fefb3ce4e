# The share of its time that a random walk along the links spends at the node, as in networkx.
pagerank:
  _target_: mec_experiments.centralities.pagerank.pagerank
  teleportation: 0.15
