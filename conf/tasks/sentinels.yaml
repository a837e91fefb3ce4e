# Notice an outbreak while it is small.
sentinels:
  _target_: mec_experiments.problems.sentinels.task.Sentinels
