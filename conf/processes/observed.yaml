# The adoptions in a network's log that trace back to the top nodes.
observed:
  _target_: mec_experiments.problems.observed.process.observed
