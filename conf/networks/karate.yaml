# Data by Zachary 1977.
karate:
  _target_: mec_experiments.data.builtin.karate
