# A selection from Netzschleuder: the entries with any of the tags, or all.
catalogue:
  _target_: mec_experiments.reading.catalogue.selection.catalogue
  tags: []  # as in [Social,Biological]
  min_links: 200
  max_links: 100000
  per_family: 2  # the first so many; null for all
  signed: false  # true counts negative links like positive ones
  two_mode: false  # true ranks both kinds of node together
  component: largest
