# As in networkx.
eigenvector:
  _target_: mec_experiments.centralities.eigenvector.eigenvector
