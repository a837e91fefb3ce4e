"""A folder per problem.

In most, `model` simulates and judges. A task has the parameters and the search that `choose` and
`mec-rank --task` call. `process` has a sweep's settings and metrics.
"""
