# Degree times the entropy of where the neighbours lie. Tulu et al. 2018.
community_mediator:
  _target_: mec_experiments.centralities.community_mediator.community_mediator
  entropy: inside_outside  # as in the code of Rajeh et al.; or modules, over all modules
  weighted: null  # by default, if the network's key asks for weights
