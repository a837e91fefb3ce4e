# How much the node matters to the flow in its module: the bits saved in describing a random walk
# if the node is left unsaid. Blöcker, Nieves and Rosvall 2022.
map_equation:
  _target_: mec_experiments.centralities.map_equation.map_equation
  exit_flow: false  # count the module's exit rate
