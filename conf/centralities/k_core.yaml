# The core number. Seidman 1983.
k_core:
  _target_: mec_experiments.centralities.k_core.k_core
  weighted: null  # true gives the s-core
