gravity:
  _target_: mec_experiments.centralities.gravity.gravity
  radius: 3
