# How many are infected until an outbreak from a random node reaches a selected one.
sentinels:
  _target_: mec_experiments.problems.sentinels.process.sentinels
  samples: 20000  # outbreaks
  probabilities: null
  multiples: null  # of the epidemic threshold: [2], unless probabilities are set
  degrees: in_and_out  # or out, total
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
