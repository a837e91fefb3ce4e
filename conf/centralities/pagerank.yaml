# Brin and Page 1998.
pagerank:
  _target_: mec_experiments.centralities.pagerank.pagerank
  teleportation: 0.15
