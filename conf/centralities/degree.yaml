# In plus out, and strength if the network is weighted.
degree:
  _target_: mec_experiments.centralities.degree.degree
