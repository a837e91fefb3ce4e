# Keep outbreaks small by removing k nodes.
immunisation:
  _target_: mec_experiments.problems.immunisation.task.Immunisation
