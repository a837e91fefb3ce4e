# Data by Sapiezynski et al. 2019.
copenhagen:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: copenhagen/fb_friends
  directed: null
  component: largest
  weighted: false
