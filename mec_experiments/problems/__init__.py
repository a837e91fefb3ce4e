"""A folder per problem.

In each, `model` simulates. A task has the parameters and the search that `choose` and `mec-rank
--task` call. `process` has a sweep's settings, metrics and judge.
"""
