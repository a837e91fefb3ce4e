# Data by Knuth 1993.
les_miserables:
  _target_: mec_experiments.data.builtin.les_miserables
