"""The components that are left as picks are removed, be they nodes or links.

The removed sets are nested, so one pass serves them all: it starts with the most picks removed, and
puts them back. Each number of removed picks that is asked about is a *level*, counted from 0.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.grouping import group_members
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import stream
from mec_experiments.spreading.percolation import find_root, join, keep_links


class Levels(NamedTuple):
    """The last level at which each node and link is still there, or -1, and the nodes left at each.

    A link is there only while its ends are.
    """

    of_nodes: Ints
    of_links: Ints
    nodes_left: Ints


def levels_of(network: Network, picks: Ints, on_links: bool, counts: Ints | None = None) -> Levels:
    """The levels are these rising `counts` of picks, or else all from 0 up."""
    counts = np.arange(len(picks) + 1) if counts is None else counts
    of_picks = np.searchsorted(counts, np.arange(len(picks)), side="right") - 1
    of_nodes = np.full(network.nodes, len(counts) - 1)
    if on_links:
        of_links = np.full(network.links, len(counts) - 1)
        of_links[picks] = of_picks
        return Levels(of_nodes, of_links, np.full(len(counts), network.nodes))
    of_nodes[picks] = of_picks
    sources, targets, _ = network.link_list()
    of_links = np.minimum(of_nodes[sources], of_nodes[targets])
    return Levels(of_nodes, of_links, network.nodes - counts)


def fragments(
    network: Network, levels: Levels, values: Floats | None = None
) -> tuple[Floats, Floats]:
    """At each level, the pairs that are connected and the largest component. Directions aside.

    With `values`, a pair counts their product, and a component their sum.
    """
    if values is None:
        pairs, largest = Percolation(network).fragments(levels, np.ones(network.links), 1, 0)
        return pairs, np.minimum(largest, levels.nodes_left)
    pairs, largest = _valued_joins(*network.link_list()[:2], levels, values.copy())
    return np.cumsum(pairs[:0:-1])[::-1], np.maximum.accumulate(largest[:0:-1])[::-1]


@kernel
def _valued_joins(
    sources: Ints, targets: Ints, levels: Levels, totals: Floats
) -> tuple[Floats, Floats]:
    """The pairs that each level from -1 up joins, and the largest component that it makes.

    Values are only added and multiplied, so a small one is never lost in a difference.
    """
    pairs, largest = np.zeros((2, len(levels.nodes_left) + 1))
    for node, level in enumerate(levels.of_nodes):
        largest[level + 1] = max(largest[level + 1], totals[node])
    parents, sizes = np.arange(len(totals)), np.ones(len(totals), dtype=np.int64)
    for link in group_members(levels.of_links + 1, len(pairs))[1][::-1]:
        u, v = find_root(parents, sources[link]), find_root(parents, targets[link])
        if join(parents, sizes, u, v):
            place = levels.of_links[link] + 1
            pairs[place] += totals[u] * totals[v]
            totals[u] = totals[v] = totals[u] + totals[v]
            largest[place] = max(largest[place], totals[u])
    return pairs, largest


class Percolation:
    """Each link is kept with its chance. Any two lists of picks meet the same draws.

    With two `weights` (a, b) for each node, the pair of u and v counts (a_u b_v + a_v b_u) / 2.
    """

    def __init__(self, network: Network, weights: Floats | None = None) -> None:
        self._nodes, self._ends, self._weights = network.nodes, network.link_list()[:2], weights

    def fragments(
        self, levels: Levels, chances: Floats, samples: int, seed: int
    ) -> tuple[Floats, Floats]:
        """At each level, the connected pairs and the largest component, summed over the samples."""
        # One chance for all lets the draws skip the links that are not kept.
        highest = float(chances.max(initial=0))
        unequal = None if highest == chances.min(initial=highest) else chances
        links = *self._ends, levels.of_links, highest, unequal
        pairs, largest = np.zeros((2, len(levels.nodes_left)))
        for span in spans(samples, self._nodes + len(levels.of_links)):
            _add_samples(*links, self._nodes, self._weights, seed, *span, pairs, largest)
        return pairs, largest


@kernel
def _add_samples(
    sources: Ints,
    targets: Ints,
    levels: Ints,
    chance: float,
    chances: Floats | None,
    nodes: int,
    weights: Floats | None,
    seed: int,
    first: int,
    stop: int,
    all_pairs: Floats,
    all_largest: Floats,
) -> None:
    """Put each sample's links in a linked list per level, and join their ends by falling level."""
    parents, sizes = np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32)
    kept = np.empty(len(sources) + 1, dtype=np.uint32)
    first_of_level = np.empty(len(all_pairs) + 1, dtype=np.int64)  # the last is for level -1
    next_of_level = np.empty(len(sources), dtype=np.int64)
    summed = np.empty((0 if weights is None else nodes, 2))  # a component's weights, at its root
    for sample in range(first, stop):
        for node in range(nodes):
            parents[node], sizes[node] = node, 1
            if weights is not None:
                summed[node, 0], summed[node, 1] = weights[node, 0], weights[node, 1]
        first_of_level[:] = -1
        for place in range(keep_links(len(sources), chance, stream(seed, sample), kept, chances)):
            level = levels[kept[place]]
            next_of_level[place], first_of_level[level] = first_of_level[level], place
        pairs, weighted_pairs, largest = 0, 0.0, 1
        for level in range(len(all_pairs) - 1, -1, -1):
            place = first_of_level[level]
            while place >= 0:
                u, v = sources[kept[place]], targets[kept[place]]
                if weights is not None:
                    weighted_pairs += _join_weights(parents, summed, u, v)
                new_pairs = join(parents, sizes, u, v)
                pairs += new_pairs
                # Parts of the sizes a and b make a·b new pairs, and a + b is a·b + 1 at most.
                if new_pairs >= largest:
                    largest = max(largest, sizes[find_root(parents, u)])
                place = next_of_level[place]
            all_pairs[level] += pairs if weights is None else weighted_pairs
            all_largest[level] += largest


@inline_kernel
def _join_weights(parents: Ints, summed: Floats, u: Any, v: Any) -> Any:
    """What the new pairs count. Both roots get the sums, as either may become the root of all."""
    u, v = find_root(parents, u), find_root(parents, v)
    if u == v:
        return 0.0
    pairs = (summed[u, 0] * summed[v, 1] + summed[v, 0] * summed[u, 1]) / 2
    for column in range(2):
        summed[u, column] = summed[v, column] = summed[u, column] + summed[v, column]
    return pairs
