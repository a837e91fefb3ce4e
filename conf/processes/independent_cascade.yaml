# The outbreak from all selected nodes at once.
independent_cascade:
  _target_: mec_experiments.problems.cascade.process.independent_cascade
  samples: 1000
  probabilities: null
  multiples: null  # of the epidemic threshold: [1], unless probabilities are set
  degrees: in_and_out  # or out, total
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
