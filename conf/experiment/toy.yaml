# @package _global_
# The paper's first table: one module, a poor partition and the best one.
defaults:
  - override /networks: [toy]
  - override /flows: [link_teleportation]
  - override /detectors: [one_level, infomap]
  - override /centralities: [degree, betweenness, pagerank, map_equation]
  - override /processes: []

name: toy
shared_seed: true
detectors:
  suboptimal:
    like: given
    modules: [[1, 2, 3], [4, 5, 6, 7, 8]]
centralities:
  pagerank:
    teleportation: 0
