# Your own file, or a glob with a network per file.
file:
  _target_: mec_experiments.reading.file.from_file
  path: ???
  directed: null
  weighted: null
  weight_is: null  # strength, length or probability
  reverse: null
  component: all
  format: null
  columns: null
  header: null
  separator: null
  decimal: null
  encoding: null
  sheet: null
  two_mode: null
  temporal: null  # keep the times; by default, if anything in the sweep uses them
  time: null
  time_format: null
  time_unit: null
  cascades: null  # a log of what spread, or a folder with one per network
  cascade_columns: null  # a log's item, node and time
  cascade_time_format: null
