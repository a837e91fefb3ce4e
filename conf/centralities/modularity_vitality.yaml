# How much modularity changes when the node is deleted. Magelinski et al. 2021.
modularity_vitality:
  _target_: mec_experiments.centralities.modularity_vitality.modularity_vitality
  signed: false
