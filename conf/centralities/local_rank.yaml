# The nodes within two steps, summed over the neighbours' neighbours.
local_rank:
  _target_: mec_experiments.centralities.local_rank.local_rank
