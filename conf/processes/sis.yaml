# As si, but nodes turn susceptible again. Power is the number infected after the last step.
sis:
  _target_: mec_experiments.problems.spreaders.process.sis
  steps: 10
  recovery: 1.0
  samples: null  # as for sir
  probabilities: null
  multiples: null  # of sir's epidemic threshold: [1], unless probabilities are set
  degrees: in_and_out
  transmission: null
