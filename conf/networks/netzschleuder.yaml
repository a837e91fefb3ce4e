# Any network of the catalogue, as NAME or NAME/PART.
netzschleuder:
  _target_: mec_experiments.networks.netzschleuder.netzschleuder
  name: ???
  component: all
  weighted: false
  weight_column: null
