# In plus out, over N − 1. With weights, it sums those.
degree:
  _target_: mec_experiments.centralities.degree.degree
