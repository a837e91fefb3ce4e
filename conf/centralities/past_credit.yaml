# The adoptions in the known log that trace back to a node.
past_credit:
  _target_: mec_experiments.problems.observed.rankings.past_credit
