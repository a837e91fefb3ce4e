# In plus out, over N − 1.
degree:
  _target_: mec_experiments.centralities.degree.degree
