# Flows from your own simulation: source,target,flow or node,rate.
precomputed:
  _target_: mec_experiments.communities.precomputed.precomputed
  path: ???
  visit_rates: null  # node,rate rows beside flows on links
  markov_time: 1.0
