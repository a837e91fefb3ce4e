# Data by Jeong et al. 2001; Coulomb et al. 2005.
interactome_yeast:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: interactome_yeast
  directed: null
  component: largest
  weighted: false
