# Σ 1 / duration of the fastest paths to a node. Oettershagen and Mutzel 2020.
temporal_closeness:
  _target_: mec_experiments.centralities.temporal_closeness.temporal_closeness
  step: null  # how long one contact takes; by default, the shortest gap between two times
