# Each of `thresholds` is a setting. The other keys add one with a threshold per node.
linear_threshold:
  _target_: mec_experiments.problems.threshold.process.linear_threshold
  thresholds: null  # [0.5], unless another key is set
  path: null
  uniform: null
  beta: null
