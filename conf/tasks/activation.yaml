# Activate most nodes along the way.
activation:
  _target_: mec_experiments.problems.threshold.activation.Activation
