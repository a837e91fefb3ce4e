"""What the origins still reach, along the links' direction, as nodes or links are removed."""

from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel


class Supply(NamedTuple):
    """A directed graph of *points*, in which removing an item takes away its arcs.

    Where links are removed, the points are the nodes. Otherwise node u is an arc from the point
    N + u, where its links arrive, to the point u, which has its value and where they leave. The
    arcs are sorted by their tails. Those that cannot be removed have the item `item_count`.
    """

    offsets: Ints
    tails: Ints
    heads: Ints
    items: Ints
    item_count: int
    sources: Ints
    values: Floats


def supply_of(network: Network, values: Floats | None, origins: Ints, on_links: bool) -> Supply:
    nodes, tails, heads = network.nodes, network.sources, network.targets
    values = np.ones(nodes) if values is None else values
    if on_links:
        items, count = network.link_of_each_arc(), network.links
    else:
        each, count = np.arange(nodes), nodes
        items = np.append(np.full(len(tails), count), each)
        tails, heads = np.append(tails, nodes + each), np.append(nodes + heads, each)
        origins, values = nodes + origins, np.append(values, np.zeros(nodes))
    offsets = np.searchsorted(tails, np.arange(len(values) + 1))
    tails, heads, items = (array.astype(np.int32) for array in (tails, heads, items))
    return Supply(offsets, tails, heads, items, count, origins.astype(np.int64), values.copy())


def without(supply: Supply, items: Ints) -> Supply:
    kept = ~np.isin(supply.items, items)
    return supply._replace(
        offsets=np.append(0, np.cumsum(kept))[supply.offsets],
        tails=supply.tails[kept],
        heads=supply.heads[kept],
        items=supply.items[kept],
    )


def supplied_values(supply: Supply, picks: Ints) -> Floats:
    """With the first 0, 1, ... picks removed. Values are only added, so a 0 is exact."""
    by_level = np.bincount(_levels(supply, picks) + 1, supply.values, len(picks) + 2)
    return np.cumsum(by_level[:0:-1], dtype=np.float64)[::-1]


def is_supplied(supply: Supply, picks: Ints) -> Bools:
    """For each point, with all picks removed."""
    return np.asarray(_levels(supply, picks) == len(picks))


def _levels(supply: Supply, picks: Ints) -> Ints:
    """How many of the picks can go with each point still supplied, or -1 if it never is."""
    of_items = np.full(supply.item_count + 1, len(picks), dtype=np.int32)
    of_items[picks] = np.arange(len(picks))
    return _spread(supply, of_items, len(picks))


@kernel
def _spread(supply: Supply, item_levels: Ints, last_level: int) -> Ints:
    """Search from the sources with all picks out, and go on as each is put back, the last first."""
    levels = np.full(len(supply.values), -1, dtype=np.int32)
    behind_pick = np.full(last_level + 1, -1, dtype=np.int32)
    queue, done, found = np.empty(len(levels), dtype=np.int32), 0, len(supply.sources)
    for index, source in enumerate(supply.sources):
        queue[index], levels[source] = source, last_level
    for level in range(last_level, -1, -1):
        point = behind_pick[level]
        if point >= 0 and levels[point] < 0:
            queue[found], levels[point] = point, level
            found += 1
        while done < found:
            for arc in range(supply.offsets[queue[done]], supply.offsets[queue[done] + 1]):
                head = supply.heads[arc]
                if levels[head] >= 0:
                    continue
                if item_levels[supply.items[arc]] < level:
                    behind_pick[item_levels[supply.items[arc]]] = head
                else:
                    queue[found], levels[head] = head, level
                    found += 1
            done += 1
    return levels
