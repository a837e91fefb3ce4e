leader_rank:
  _target_: mec_experiments.centralities.leader_rank.leader_rank
