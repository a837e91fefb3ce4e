# Seeds that reach most in a cascade.
influence_greedy:
  _target_: mec_experiments.problems.cascade.task.influence_greedy
  probability: null  # a number, weighted_cascade or weight; by default the epidemic threshold
  model: independent_cascade
  budget: 0.2  # the share of the nodes that counts
  epsilon: 0.01
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
  capped: false  # true takes an epidemic threshold above 1 for 1
