# Infomap's .tree, .ftree or .clu, a node,module table, or a folder of <network>/<flow>.* files.
file:
  _target_: mec_experiments.communities.file.from_file
  path: ???
  stem: null  # replaces <flow>
