# Magelinski, Bartulovic and Carley 2021.
modularity_vitality:
  _target_: mec_experiments.centralities.modularity_vitality.modularity_vitality
  signed: false
