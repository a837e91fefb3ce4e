# @package _global_
# How modules and scores hold up as more and more links are rewired.
defaults:
  - override /networks: [lfr]
  - override /flows: [link_teleportation]
  - override /centralities: [map_equation]
  - override /processes: []

name: lfr_rewiring
repeats: 100
rewired:
  [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5,
   0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]
detectors:
  infomap:
    trials: 100
