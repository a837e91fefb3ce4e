# Leave the fewest pairs of nodes connected.
critical_nodes:
  _target_: mec_experiments.problems.fragmentation.critical_nodes.CriticalNodes
