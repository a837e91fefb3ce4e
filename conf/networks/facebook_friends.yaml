# Data by Maier and Brockmann 2017.
facebook_friends:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: facebook_friends
  directed: null
  component: largest
  weighted: false
