"""The best set of nodes or links to remove, so that only small components are left.

`search` anneals from several `starts`. Each of its `sweeps` makes a `survey` of the components, and
then tries `node_moves` or `link_moves`. `merging` is a quick rival for a start that is too large.
`state` has what they share, and `masses` stand for the nodes' values.
"""
