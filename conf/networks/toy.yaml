# The paper's example with eight nodes.
toy:
  _target_: mec_experiments.data.builtin.toy
