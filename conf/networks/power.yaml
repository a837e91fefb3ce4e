# Data by Watts and Strogatz 1998.
power:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: power
  directed: null
  component: largest
  weighted: false
