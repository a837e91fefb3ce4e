# As sir, in continuous time: links transmit at a rate, and nodes recover at rate 1.
continuous_sir:
  _target_: mec_experiments.problems.spreaders.process.continuous_sir
  samples: null  # as for sir
  rates: null
  multiples: null  # of the critical rate: [1], unless rates are set
  degrees: in_and_out
  transmission: null
