# The largest k for which the node is in a group whose members each have k neighbours in it.
# Seidman 1983.
k_core:
  _target_: mec_experiments.centralities.k_core.k_core
  weighted: null  # true gives the s-core
