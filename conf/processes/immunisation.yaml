# The outbreak and the largest component once the selected nodes are removed.
immunisation:
  _target_: mec_experiments.problems.immunisation.process.immunisation
  samples: 1000
  probabilities: null
  multiples: null  # of the epidemic threshold: [2], unless probabilities are set
  degrees: in_and_out  # or out, total
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
