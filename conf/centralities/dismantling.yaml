# A yardstick for breaking a network apart: the smallest area under the largest component.
dismantling:
  _target_: mec_experiments.problems.fragmentation.dismantling.dismantling
  passes: 100
  budget: 1.0  # the share of the nodes whose removal counts
