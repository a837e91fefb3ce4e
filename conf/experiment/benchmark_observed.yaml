# @package _global_
# Rankings know the first half of a log, and are judged by what really spread in the second.
defaults:
  - override /networks: collection
  - override /detectors: anneal
  - override /centralities:
      [map_equation, map_equation_greedy, modularity_vitality, community_hub_bridge, community_based,
       degree, out_degree, in_degree, betweenness, harmonic, eigenvector, katz, pagerank, leader_rank,
       k_core, h_index, local_rank, gravity, vote_rank, degree_discount, adaptive_degree,
       collective_influence, activity, past_credit, random, tailored]
  - override /processes: observed
  - override /scenarios: past

name: benchmark_observed
fractions: [0.01, 0.02, 0.03, 0.04, 0.05]
# Rankings that face in-links get reversed twins.
centralities:
  map_equation: {twins: [reversed]}
  map_equation_greedy: {twins: [reversed]}
  pagerank: {twins: [reversed]}
  katz: {twins: [reversed]}
  eigenvector: {twins: [reversed]}
  leader_rank: {twins: [reversed]}
  # These are exact up to this many nodes.
  betweenness: {sources: 5000}
  harmonic: {sources: 5000, twins: [reversed]}
