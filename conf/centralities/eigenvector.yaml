# High for a node whose neighbours have high scores themselves, as in networkx.
eigenvector:
  _target_: mec_experiments.centralities.eigenvector.eigenvector
