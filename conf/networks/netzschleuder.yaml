# Any network of the catalogue, as NAME or NAME/PART.
netzschleuder:
  _target_: mec_experiments.reading.catalogue.netzschleuder.netzschleuder
  name: ???
  directed: null
  component: all
  weighted: null
  weight_column: null
  weight_is: null
  reverse: false
