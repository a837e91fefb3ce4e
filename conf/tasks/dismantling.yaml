# Break the network apart.
dismantling:
  _target_: mec_experiments.problems.fragmentation.dismantling.Dismantling
