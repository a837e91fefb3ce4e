# As immunisation, with outbreaks that follow contacts in the order of time.
temporal_immunisation:
  _target_: mec_experiments.problems.immunisation.process.temporal_immunisation
  samples: 1000
  probabilities: null
  severities: null  # shares of the infections at probability 1: [0.25], unless probabilities are set
  infectious_period: 50%  # of the duration; or a number, 2d or inf
