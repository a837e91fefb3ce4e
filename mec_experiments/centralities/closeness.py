"""Closeness (Freeman 1978; Wasserman and Faust 1994) and harmonic centrality (Rochat 2009).

As in networkx, distances are those *to* a node. They count links, unless it is known what the
weights are. With `sources`, distances from that many random nodes stand for all.
"""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from mec_experiments.centralities.lengths import (
    WeightIs,
    along_paths,
    batches,
    dijkstra,
    meaning_of_weights,
    path_weights,
)
from mec_experiments.centralities.shortest_paths import LANES, distance_sums, nearby_order
from mec_experiments.centralities.sources import (
    drawn_sources,
    search_seconds,
    search_shards,
    starts_in,
)
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Cost, Floats, Ints, Shards, kernel, method
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.heap import Heap
from mec_experiments.methods.parameters import Seed

Sources = Annotated[int, Field(ge=2)] | None
COST = Cost(search_seconds, bytes_per_link=250, cheaper="sources")
# The powers of the distance that are summed for a node.
COUNT, DISTANCE, INVERSE = 0, 1, -1


@method()
def _closeness(parts: Floats, **_: Any) -> Floats:
    reached, distances = parts
    return np.asarray(share_of(reached**2, distances) / max(1, len(reached) - 1))


@method(COST, Shards(search_shards, sum, finish=_closeness, step=LANES), along_paths("in"))
def closeness(
    network: Network,
    *,
    sources: Sources = None,
    sources_seed: Seed = 42,
    weight_is: WeightIs | None = None,
    weighted: bool | None = None,
    shard: range | None = None,
) -> Floats:
    """The share of nodes that reach u, over their mean distance.

    This returns their number and their summed distance, which `_closeness` then combines.
    """
    weight_is = meaning_of_weights(network, weight_is, weighted)
    return _sums(network, (COUNT, DISTANCE), weight_is, sources, sources_seed, shard)


@method(COST, Shards(search_shards, sum, step=LANES), along_paths("in"))
def harmonic(
    network: Network,
    *,
    sources: Sources = None,
    sources_seed: Seed = 42,
    weight_is: WeightIs | None = None,
    weighted: bool | None = None,
    shard: range | None = None,
) -> Floats:
    """The sum of 1 / distance over the other nodes."""
    weight_is = meaning_of_weights(network, weight_is, weighted)
    return np.asarray(_sums(network, (INVERSE,), weight_is, sources, sources_seed, shard)[0])


def _sums(
    network: Network,
    powers: Sequence[int],
    weight_is: WeightIs | None,
    sources: int | None,
    seed: int,
    shard: range | None,
) -> Floats:
    """For each of the powers and each node: Σ distance^power over the others that reach it."""
    drawn, count = drawn_sources(network, sources, seed)
    order = nearby_order(network)
    starts = starts_in(order, drawn[:count], shard)
    sources_per_node = np.full(network.nodes, count)
    sources_per_node[drawn[:count]] = max(1, count - 1)
    if weight_is:
        sums = _weighted_sums(network.without_self_loops(), weight_is, order[starts])[[*powers]]
    else:
        values = np.array([np.arange(1.0, network.nodes + 1) ** power for power in powers])
        sums = distance_sums(network, order, np.ones(network.nodes), starts, values)
    return np.asarray(sums * ((network.nodes - 1) / sources_per_node))


def _weighted_sums(network: Network, weight_is: WeightIs, starts: Ints) -> Floats:
    """The rows COUNT, DISTANCE and INVERSE."""
    weights, most = path_weights(network, weight_is), 1e308 / network.nodes**2
    if not ((weights > 1 / most) & (weights < most)).all():
        raise InputError(
            f"Sums of distances need weights from {1 / most:.0e} to {most:.0e} here. Scale them."
        )
    lengths = weights.copy() if weight_is == "length" else 1 / weights
    sums = np.zeros((3, network.nodes))
    for batch in batches(network, starts):
        _add_distances(network.offsets, network.targets, lengths, batch, sums)
    return sums


@kernel
def _add_distances(
    offsets: Ints, targets: Ints, lengths: Floats, starts: Ints, sums: Floats
) -> None:
    nodes = len(offsets) - 1
    distances, errors = np.full(nodes, np.inf), np.zeros(nodes)
    heap = Heap(np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32), distances)
    order = np.empty(nodes, dtype=np.int64)
    for source in starts:
        reached = dijkstra(offsets, targets, lengths, source, heap, errors, order)
        for u in order[1:reached]:
            sums[COUNT, u] += 1
            sums[DISTANCE, u] += distances[u]
            sums[INVERSE, u] += 1 / distances[u]
        distances[order[:reached]] = np.inf
