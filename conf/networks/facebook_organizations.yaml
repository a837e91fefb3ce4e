# Data by Fire and Puzis 2016.
facebook_organizations:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: facebook_organizations/L2
  directed: null
  component: largest
  weighted: false
