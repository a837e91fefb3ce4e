# The shortest hierarchical codelength. Measures use the innermost modules.
infomap_multilevel:
  _target_: mec_experiments.communities.infomap.infomap
  trials: 10
  two_level: false
