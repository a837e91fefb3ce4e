# Recorded teleportation to nodes: PageRank.
node_teleportation:
  _target_: mec_experiments.communities.teleportation.random_walk
  flow_model: directed
  teleportation_probability: 0.15
  to_nodes: true
  recorded_teleportation: true
  markov_time: 1.0
  variable_markov_time: false
  regularized: false
  regularization_strength: 1.0
  no_self_links: false
