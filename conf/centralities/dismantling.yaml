# The order of removal that keeps the largest component smallest.
dismantling:
  _target_: mec_experiments.problems.fragmentation.dismantling.dismantling
  passes: 100
  budget: 1.0  # the share of the nodes that counts
