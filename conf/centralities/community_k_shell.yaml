# `alpha` × the core number inside modules + (1 − `alpha`) × that between them. Luo et al. 2016.
community_k_shell:
  _target_: mec_experiments.centralities.community_k_shell.community_k_shell
  alpha: 0.5
  weighted: null  # by default, if the network's key asks for weights
