"""Whose removal breaks the network apart?

The tasks are `dismantling` and `critical_nodes`. Their sets come from `search`, which anneals
`cuts/`, or with origins cuts off `supply/`. An order of removal comes from `orders/`. Sweeps
measure the largest component under `immunisation`.
"""
