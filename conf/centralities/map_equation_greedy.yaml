# What each node adds to the set score of its module's more visited nodes.
map_equation_greedy:
  _target_: mec_experiments.centralities.map_equation_greedy.map_equation_greedy
  exit_flow: false
