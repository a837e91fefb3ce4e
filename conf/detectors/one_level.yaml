# All nodes in one module.
one_level:
  _target_: mec_experiments.communities.given.one_level
