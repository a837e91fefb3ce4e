# The visit rate, with a ground node that is linked to all.
leader_rank:
  _target_: mec_experiments.centralities.leader_rank.leader_rank
