# Data by De Domenico et al. 2015.
physics_collab:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: physics_collab/arXiv
  directed: null
  component: largest
  weighted: false
