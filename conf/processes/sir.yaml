# Spreading power, and each ranking's imprecision.
sir:
  _target_: mec_experiments.problems.spreaders.process.sir
  samples: null  # as many as Kendall's τ needs, from 1,000 up to a cap
  probabilities: null
  multiples: null  # of the epidemic threshold: [1], unless probabilities are set
  degrees: in_and_out  # or out, total
  recovery: 1.0
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
