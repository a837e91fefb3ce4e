# How evenly the neighbours are spread over modules. Guimerà and Amaral 2005.
participation:
  _target_: mec_experiments.centralities.participation.participation
  weighted: null  # by default, if the network's key asks for weights
