# As sir, but nobody recovers, and outbreaks end after some steps.
si:
  _target_: mec_experiments.problems.spreaders.process.si
  steps: 10
  samples: null  # as for sir
  probabilities: null
  multiples: null  # of sir's epidemic threshold: [1], unless probabilities are set
  degrees: in_and_out
  transmission: null
