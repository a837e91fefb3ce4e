"""Whose removal keeps outbreaks small?

The task is `immunisation`, and the processes are `immunisation` and `temporal_immunisation`. All
simulate by `model`. The search in `task` starts from the picks that `pruning` makes in
`outbreak_trees`. With values or origins, it ends in a `run_off`.
"""
