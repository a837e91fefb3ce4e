# A .tree, .clu or node,module file, or a folder of <network>/<flow>.* files.
file:
  _target_: mec_experiments.communities.file.from_file
  path: ???
  stem: null
