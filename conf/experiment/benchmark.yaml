# @package _global_
# Every ranking against every spreading process, on many networks.
defaults:
  - override /networks: catalogue
  - override /detectors: anneal
  - override /centralities:
      [map_equation, map_equation_greedy, modularity_vitality, community_hub_bridge, community_based,
       participation, comm, community_mediator, community_k_shell, modular_centrality,
       degree, out_degree, in_degree, betweenness, closeness, harmonic, eigenvector, katz, pagerank,
       leader_rank, k_core, mixed_degree, h_index, local_rank, gravity, vote_rank, degree_discount,
       adaptive_degree, collective_influence, core_hd, random,
       non_backtracking, cascade_greedy, influence_greedy, dismantling, tailored]
  - override /processes: [linear_threshold, sir, independent_cascade, immunisation, sentinels]

name: benchmark
# Where a network has weights, each ranking takes its weighted form. Rankings that face in-links get
# reversed twins. A twin that differs on no network is left out.
centralities:
  map_equation: {twins: [reversed, unweighted]}
  map_equation_greedy: {twins: [reversed]}
  pagerank: {twins: [reversed, unweighted]}
  katz: {twins: [reversed, unweighted]}
  eigenvector: {twins: [reversed]}
  leader_rank: {twins: [reversed]}
  degree: {twins: [unweighted]}
  out_degree: {twins: [unweighted]}
  k_core: {weighted: true, twins: [unweighted]}
  vote_rank: {weighted: true, twins: [unweighted]}
  h_index: {weighted: true}
  community_hub_bridge: {weighted: true}
  community_based: {weighted: true}
  participation: {weighted: true}
  comm: {weighted: true}
  community_mediator: {weighted: true}
  community_k_shell: {weighted: true}
  modular_centrality: {weighted: true}
  # These are exact up to this many nodes.
  betweenness: {sources: 30000, weighted: true}
  closeness: {sources: 30000, weighted: true, twins: [reversed]}
  harmonic: {sources: 30000, weighted: true, twins: [reversed]}
  non_backtracking: {capped: true}
  # tailored runs these three at its own effort, so here they get a lower one.
  cascade_greedy: {revisions: 3}
  influence_greedy: {epsilon: 0.05, capped: true}
  dismantling: {passes: 5}
  tailored: {effort: 0.5}
