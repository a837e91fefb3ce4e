# The shortest two-level codelength of the trials.
infomap:
  _target_: mec_experiments.communities.infomap.infomap
  trials: 10
  two_level: true
