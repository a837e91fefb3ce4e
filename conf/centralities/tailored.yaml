# A yardstick for each process and setting: that process's optimiser, at that setting.
tailored:
  _target_: mec_experiments.choosing.tailored.tailored
  effort: 1.0
