# The number of a node's adoptions in the known log.
activity:
  _target_: mec_experiments.problems.observed.rankings.activity
