# How near the node is to the others, by its mean distance from them, as in networkx.
closeness:
  _target_: mec_experiments.centralities.closeness.closeness
  sources: null  # sample this many; by default exact
  sources_seed: 42
  weight_is: null  # length or strength; by default, as the network says
  weighted: null  # false counts links, and true takes weights of unknown meaning as strengths
