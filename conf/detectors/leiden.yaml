# The highest modularity of the trials.
leiden:
  _target_: mec_experiments.communities.modularity.leiden
  trials: 10
  resolution: 1.0
