# A made-up network with a log of the rumours that spread on it.
rumours:
  _target_: mec_experiments.data.rumours.rumours
  people: 500
  items: 600
  probability: 0.08
  seed: 42
