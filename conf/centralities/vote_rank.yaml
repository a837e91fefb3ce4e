# The order in which neighbours elect nodes. Zhang et al. 2016.
vote_rank:
  _target_: mec_experiments.centralities.vote_rank.vote_rank
  weighted: null  # true gives WVoteRank
