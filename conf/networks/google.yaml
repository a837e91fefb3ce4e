# Data by Palla et al. 2007.
google:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: google
  directed: null
  component: largest
  weighted: false
