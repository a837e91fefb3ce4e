# Unrecorded teleportation to links. On an undirected network, visit rates follow degree.
link_teleportation:
  _target_: mec_experiments.communities.teleportation.random_walk
  flow_model: null
  teleportation_probability: 0.15
  to_nodes: false
  recorded_teleportation: false
  markov_time: 1.0
  variable_markov_time: false
  regularized: false
  regularization_strength: 1.0
  no_self_links: false
