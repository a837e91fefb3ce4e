# SIR from the top nodes together: the infected after each step, and the distance between the seeds.
infected_over_time:
  _target_: mec_experiments.problems.cascade.over_time.infected_over_time
  seeds: [10]  # counts of nodes
  steps: 20
  samples: 1000
  probabilities: null
  multiples: null  # of the epidemic threshold: [1], unless probabilities are set
  degrees: in_and_out  # or out, total
  recovery: 1.0
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
