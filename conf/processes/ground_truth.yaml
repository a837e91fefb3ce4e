# Known labels (yes or no) or values per node. `path` is a table, or a folder or pattern of them.
ground_truth:
  _target_: mec_experiments.problems.labels.process.ground_truth
  path: ???
  column: null
  sheet: null
  decimal: null
