core_hd:
  _target_: mec_experiments.centralities.core_hd.core_hd
