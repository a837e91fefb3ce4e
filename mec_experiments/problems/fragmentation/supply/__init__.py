"""The best set of nodes or links to remove, so that the origins supply the least value.

`model` has what the origins reach. A *pocket* is a part of the network that a small cut separates
from them. `growth` finds pockets by maximum flows, `pockets` collects the best of each size and
place, and `search` combines those within the limits.
"""
