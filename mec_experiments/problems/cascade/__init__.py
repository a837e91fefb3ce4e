"""Which seeds reach most nodes together?

The task is `influence`. Its picks come from `search`, or from `on_contacts` where links have times.
The processes are `independent_cascade`, and `infected_over_time` in `over_time`.
`model` simulates a cascade on links.
"""
