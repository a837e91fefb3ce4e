# The order of removal by (k − 1) Σ (k' − 1) over the nodes at distance `radius`. Morone and Makse
# 2015.
collective_influence:
  _target_: mec_experiments.centralities.collective_influence.collective_influence
  radius: 2  # or 1
