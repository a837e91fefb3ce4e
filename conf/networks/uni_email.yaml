# Data by Guimerà et al. 2003.
uni_email:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: uni_email
  directed: null
  component: largest
  weighted: false
