# Made-up contacts in a hospital ward, with times in seconds.
ward:
  _target_: mec_experiments.data.ward.ward
  people: 80
  days: 6
  weighted: false
  seed: 42
