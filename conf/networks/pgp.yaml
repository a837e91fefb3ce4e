# Data by Richters and Peixoto 2011.
pgp:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: pgp_strong
  directed: null
  component: largest
  weighted: false
