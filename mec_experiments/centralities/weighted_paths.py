"""Brandes's dependencies where links have lengths, by one search of Dijkstra's per source.

Sums of floats are rounded: 0.1 + 0.2 is not 0.3, and 1 + 1e-20 is 1. So two paths count as equally
long if they differ by no more than rounding can explain. That is safe while every link is much
longer than that. From a source where one is not, the search is done again in exact fractions.
"""

import logging
import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from mec_experiments.centralities.lengths import WeightIs, batches, dijkstra, path_weights
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import Heap
from mec_experiments.methods.interruption import on_main_thread

SAFETY = 1000
MANY_STEPS = 1_000_000  # of exact arithmetic, which take some seconds
log = logging.getLogger(__name__)


def weighted_dependencies(network: Network, weight_is: WeightIs, starts: Ints) -> Floats:
    """Sum the shortest paths from `starts` through each node."""
    weights = path_weights(network, weight_is)
    if not len(weights):
        return np.zeros(network.nodes)
    # In a unit that makes the longest link about 1, no sum overflows.
    if weight_is == "length":
        lengths = np.ldexp(weights, -np.frexp(weights.max())[1])
    else:
        lengths = weights.min() / weights
    through, unresolved = np.zeros(network.nodes), []
    for batch in batches(network, starts):
        sums, left_out = _dependencies(network.offsets, network.targets, lengths, batch)
        through += sums
        unresolved += left_out.tolist()
    if unresolved:
        through += _exact_dependencies(network, weights, weight_is, unresolved)
    return through


@kernel
def _dependencies(
    offsets: Ints, targets: Ints, lengths: Floats, starts: Ints
) -> tuple[Floats, Ints]:
    """The sums, and the sources that were left out because floats cannot resolve their paths."""
    nodes, shortest_link = len(offsets) - 1, lengths.min()
    through, unresolved = np.zeros(nodes), np.zeros(len(starts), dtype=np.bool_)
    distances, errors = np.full(nodes, np.inf), np.zeros(nodes)
    paths, credits = np.zeros(nodes), np.zeros(nodes)
    heap = Heap(np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32), distances)
    order = np.empty(nodes, dtype=np.int64)
    on_a_shortest_path = np.zeros(len(targets), dtype=np.bool_)
    for index, source in enumerate(starts):
        reached = order[: dijkstra(offsets, targets, lengths, source, heap, errors, order)]
        if SAFETY * errors[reached].max() >= max(shortest_link - 1e-300, 0.0):
            unresolved[index] = True
        else:
            paths[source] = 1.0
            for u in reached:
                for arc in range(offsets[u], offsets[u + 1]):
                    v = targets[arc]
                    detour = distances[u] + lengths[arc] - distances[v]
                    on_a_shortest_path[arc] = detour <= errors[u] + 2 * errors[v]
                    if on_a_shortest_path[arc]:
                        paths[v] += paths[u]
            for u in reached[:0:-1]:
                for arc in range(offsets[u], offsets[u + 1]):
                    if on_a_shortest_path[arc]:
                        credits[u] += credits[targets[arc]]
                through[u] += paths[u] * credits[u]
                credits[u] += 1 / paths[u]
        for u in reached:
            distances[u], paths[u], credits[u] = np.inf, 0.0, 0.0
    return through, starts[unresolved]


def _exact_dependencies(
    network: Network, weights: Floats, weight_is: WeightIs, starts: list[int]
) -> Floats:
    """By networkx, which adds whatever numbers it is given."""
    import networkx as nx

    if network.nodes * len(weights) > MANY_STEPS:
        _warn_once(float(weights.min()), float(weights.max()))
    lengths: list[Fraction] | list[int] = [*map(_as_typed, weights.tolist())]
    if weight_is == "strength":
        lengths = [1 / Fraction(strength) for strength in lengths]
    else:  # whole numbers are quicker
        unit = math.lcm(*{length.denominator for length in lengths})
        lengths = [int(length * unit) for length in lengths]
    graph = nx.empty_graph(network.nodes, create_using=nx.DiGraph)
    arcs = zip(network.sources.tolist(), network.targets.tolist(), lengths, strict=True)
    graph.add_weighted_edges_from(arcs)
    through = on_main_thread(
        nx.betweenness_centrality_subset, graph, starts, graph, weight="weight"
    )
    return np.array([through[node] for node in graph])


def _as_typed(weight: float) -> Fraction:
    """The decimal number that a float stands for: 3/10 for 0.3, and for 3 * 0.1 too."""
    if weight.is_integer() and weight < 2**53:
        return Fraction(weight)
    return Fraction(f"{weight:.15g}")


@lru_cache(1)
def _warn_once(least: float, greatest: float) -> None:
    log.warning(
        f"Weights from {least:.3g} to {greatest:.3g} lie too far apart for sums of floats. Paths "
        "are compared in exact fractions, which is much slower. To avoid that, narrow the range."
    )
