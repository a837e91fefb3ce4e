# A folder of network files with an index.csv.
collection:
  _target_: mec_experiments.reading.collection.collection
  path: ???
  directed: null
  weighted: null
  weight_is: null  # strength, length or probability
  reverse: null
  component: all
  temporal: null  # keep the times; by default, if anything in the sweep uses them
  time: null
  time_format: null
  time_unit: null
  cascade_columns: null  # a log's item, node and time
  cascade_time_format: null
