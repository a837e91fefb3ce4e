# Scores computed elsewhere: a node,score table, or a folder of <network>.* files.
file:
  _target_: mec_experiments.centralities.file.from_file
  path: ???
  column: null
