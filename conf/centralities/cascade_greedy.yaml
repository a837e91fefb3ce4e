# Seeds that activate most under the threshold model.
cascade_greedy:
  _target_: mec_experiments.problems.threshold.activation.cascade_greedy
  threshold: 0.5
  budget: 0.2  # the share of the nodes that counts
  revisions: 24
