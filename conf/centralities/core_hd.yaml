# The order of removal by degree within the 2-core, and then by the largest tree's centre.
core_hd:
  _target_: mec_experiments.centralities.core_hd.core_hd
