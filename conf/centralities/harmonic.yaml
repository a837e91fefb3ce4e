# How near the node is to the others, as the sum of 1 / distance, as in networkx.
harmonic:
  _target_: mec_experiments.centralities.closeness.harmonic
  sources: null  # sample this many; by default exact
  sources_seed: 42
  weight_is: null  # length or strength; by default, as the network says
  weighted: null  # false counts links, and true takes weights of unknown meaning as strengths
