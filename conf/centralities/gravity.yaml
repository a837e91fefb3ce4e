# Σ core(u) core(v) / distance² over the nodes v within `radius`.
gravity:
  _target_: mec_experiments.centralities.gravity.gravity
  radius: 3
