# A selection from Netzschleuder: the entries with any of the tags, or all.
catalogue:
  _target_: mec_experiments.reading.catalogue.selection.catalogue
  tags: []
  min_links: 200
  max_links: 100000
  per_family: 2
  signed: false
  two_mode: false
  component: largest
