# As sir, with outbreaks that follow contacts in the order of time.
temporal_sir:
  _target_: mec_experiments.problems.spreaders.process.temporal_sir
  samples: null  # as many as Kendall's τ needs, from 1,000 up to a cap
  probabilities: null
  severities: null  # shares of the infections at probability 1: [0.25], unless probabilities are set
  infectious_period: 50%  # of the duration; or a number, 2d or inf
