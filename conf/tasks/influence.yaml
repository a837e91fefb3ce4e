# Reach most nodes with k seeds.
influence:
  _target_: mec_experiments.problems.cascade.task.Influence
