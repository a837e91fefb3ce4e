"""Searches from all nodes or from a sample of them, cut into shards."""

from typing import Any

import numpy as np

from mec_experiments.centralities.shortest_paths import LANES
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import label_hashes
from mec_experiments.methods import Ints, Size, split


def search_seconds(
    size: Size, sources: int | None, weight_is: Any = None, weighted: bool | None = None, **_: Any
) -> float:
    arcs = size.links * (1 if size.directed else 2)
    slowdown = max(1.0, size.nodes / 1e4) ** 0.7  # large networks outgrow the CPU's caches
    slowdown *= 20 if size.weighted and (weight_is or weighted is not False) else 1
    return float(_count(size, sources) * (5e-10 * arcs + 5e-9 * size.nodes) * slowdown)


def search_shards(size: Size, sources: int | None, **rest: Any) -> list[range]:
    return split(_count(size, sources), search_seconds(size, 1, **rest), LANES)


def drawn_sources(network: Network, sources: int | None, seed: int) -> tuple[Ints, int]:
    """All nodes in an order, and how many of the first are sources."""
    count = _count(network.size, sources)
    if count == network.nodes:
        return np.arange(count), count
    return np.argsort(label_hashes(network.labels, seed)), count


def starts_in(order: Ints, chosen: Ints, shard: range | None) -> Ints:
    """The positions in `order` of those chosen nodes that this shard searches from."""
    starts, units = np.flatnonzero(np.isin(order, chosen)), len(chosen)
    shard = shard or range(units)
    return starts[shard.start * len(starts) // units : shard.stop * len(starts) // units]


def _count(size: Size, sources: int | None) -> int:
    return min(size.nodes, sources or size.nodes)
