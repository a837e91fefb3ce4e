# (k − 1) Σ (k' − 1) over the nodes at distance `radius`, or the order of removal by it. Morone and
# Makse 2015.
collective_influence:
  _target_: mec_experiments.centralities.collective_influence.collective_influence
  radius: 2  # or 1
  adaptive: auto  # true: the order; false: the score; auto: the order, unless a metric needs scores
