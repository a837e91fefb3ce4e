# The share of the shortest paths between other nodes that pass through the node, as in networkx.
betweenness:
  _target_: mec_experiments.centralities.betweenness.betweenness
  sources: null  # sample this many; by default exact
  sources_seed: 42
  weight_is: null  # length or strength; by default, as the network says
  weighted: null  # false counts links, and true takes weights of unknown meaning as strengths
