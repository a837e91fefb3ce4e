# Σ p^length over the walks from a node that never turn straight back, with SIR's probability p.
non_backtracking:
  _target_: mec_experiments.problems.spreaders.non_backtracking.non_backtracking
  probability: null
  steps: 6
  transmission: null  # as the weights say; or uniform, contacts, strength, weight, weighted_cascade
  capped: false  # true takes an epidemic threshold above 1 for 1
