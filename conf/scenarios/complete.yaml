# Rankings see the network as it is.
complete:
  _target_: mec_experiments.data.scenarios.complete.complete
