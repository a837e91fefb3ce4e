# Blöcker, Nieves and Rosvall 2022. Their published results leave the exit flow out.
map_equation:
  _target_: mec_experiments.centralities.map_equation.map_equation
  exit_flow: false
