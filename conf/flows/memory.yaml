# A second-order memory network from trajectories, one per line.
memory:
  _target_: mec_experiments.communities.memory.memory
  path: ???
  flow_model: directed
  teleportation_probability: 0.15
  markov_time: 1.0
  separator: null
