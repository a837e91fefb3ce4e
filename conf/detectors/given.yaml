# Modules that are listed here, as [[a, b], [c, d]].
given:
  _target_: mec_experiments.communities.given.given
  modules: ???
