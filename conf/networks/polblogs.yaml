# Data by Adamic and Glance 2005.
polblogs:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: polblogs
  directed: null
  component: largest
  weighted: false
