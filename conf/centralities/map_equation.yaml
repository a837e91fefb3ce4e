# The bits saved by silencing the node. Blöcker, Nieves and Rosvall 2022.
map_equation:
  _target_: mec_experiments.centralities.map_equation.map_equation
  exit_flow: false  # count the module's exit rate
