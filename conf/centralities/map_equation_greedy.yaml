# What a node adds to the set score of its module's more visited nodes, capped at the score of the
# one before it.
map_equation_greedy:
  _target_: mec_experiments.centralities.map_equation_greedy.map_equation_greedy
  exit_flow: false  # count the module's exit rate
