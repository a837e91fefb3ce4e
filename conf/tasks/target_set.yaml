# Activate every node with few seeds.
target_set:
  _target_: mec_experiments.problems.threshold.target_set.TargetSet
