# Morone and Makse 2015.
collective_influence:
  _target_: mec_experiments.centralities.collective_influence.collective_influence
  radius: 2
