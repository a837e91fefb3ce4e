# Each process's own search, at each setting.
tailored:
  _target_: mec_experiments.choosing.tailored.tailored
  effort: 1.0
