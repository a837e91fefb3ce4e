# Data by Viswanath et al. 2009.
facebook_wall:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: facebook_wall/wall
  directed: null
  component: largest
  weighted: false
