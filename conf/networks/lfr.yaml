# The paper's generated network, with seven planted modules. networkx's generator overshoots `mu`.
lfr:
  _target_: mec_experiments.data.lfr.lfr
  nodes: 1000
  tau1: 2.5
  tau2: 1.5
  mu: 0.1
  average_degree: 10
  min_degree: null
  max_degree: null
  min_community: 100
  max_community: null
  seed: 42
