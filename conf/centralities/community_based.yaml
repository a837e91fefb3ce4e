# The neighbours, each counted by its module's share of the nodes. Zhao et al. 2015.
community_based:
  _target_: mec_experiments.centralities.community_based.community_based
  weighted: null  # by default, if the network's key asks for weights
