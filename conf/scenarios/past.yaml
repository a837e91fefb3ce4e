# Rankings know this first share of the contacts, or of a log's adoptions. Processes run on the rest.
past:
  _target_: mec_experiments.data.scenarios.past.past
  share: 0.5
