# A yardstick for the linear threshold model, and a seeding tool.
cascade_greedy:
  _target_: mec_experiments.problems.threshold.activation.cascade_greedy
  threshold: 0.5
  budget: 0.2
  revisions: 24
