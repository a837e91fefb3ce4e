# The fastest paths along contacts to a node. With direction reversed, those from it.
temporal_closeness:
  _target_: mec_experiments.centralities.temporal_closeness.temporal_closeness
  step: null  # how long one contact takes; by default, the shortest gap between two times
