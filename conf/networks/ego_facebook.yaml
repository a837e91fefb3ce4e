# Data by McAuley and Leskovec 2012.
ego_facebook:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: ego_social/facebook_combined
  directed: null
  component: largest
  weighted: false
