# Exact, unless `sources` asks for a sample.
harmonic:
  _target_: mec_experiments.centralities.closeness.harmonic
  sources: null
  sources_seed: 42
  weight_is: null  # length or strength; by default, as the network says
  weighted: null  # false counts links, and true takes weights of unknown meaning as strengths
