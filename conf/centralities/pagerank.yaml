# As in networkx.
pagerank:
  _target_: mec_experiments.centralities.pagerank.pagerank
  teleportation: 0.15
