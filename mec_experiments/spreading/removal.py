"""What is left after each number of picks is removed, be they nodes or links.

An item's *level* is the largest number of picks at which it is still there. A link is there only
while its ends are. Its random draws follow from the link, so any two lists of picks meet the same.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, stream, uniform
from mec_experiments.spreading.outbreaks import mean_size
from mec_experiments.spreading.outbreaks import sources as sources_of_outbreaks
from mec_experiments.spreading.percolation import find_root, join


class Levels(NamedTuple):
    """`nodes_left` has the number of nodes after 0, 1, ... picks."""

    of_nodes: Ints
    of_links: Ints
    nodes_left: Ints


def levels_of(network: Network, picks: Ints, on_links: bool) -> Levels:
    count = len(picks)
    of_nodes, of_links = np.full(network.nodes, count), np.full(network.links, count)
    if on_links:
        of_links[picks] = np.arange(count)
        return Levels(of_nodes, of_links, np.full(count + 1, network.nodes))
    of_nodes[picks] = np.arange(count)
    sources, targets, _ = network.link_list()
    of_links = np.minimum(of_nodes[sources], of_nodes[targets])
    return Levels(of_nodes, of_links, network.nodes - np.arange(count + 1))


def fragments(network: Network, levels: Levels) -> tuple[Floats, Floats]:
    """At each level, the pairs that are connected and the largest component. Directions aside."""
    pairs, largest = _percolate(network, levels, np.ones(network.links), 1, 0)
    return pairs, np.minimum(largest, levels.nodes_left)


class Removal:
    """Outbreaks of the independent cascade, with a chance on each arc, once picks are removed.

    Where both arcs of each link have one chance, a sample is a percolation, which serves all
    sources. Else it is one outbreak.
    """

    def __init__(self, network: Network, chances: Floats, on_links: bool, seed: int) -> None:
        self._network, self._chances, self._on_links, self.seed = network, chances, on_links, seed
        self._link_of_arc = network.link_of_each_arc()
        self._link_chances = chances[(network.sources <= network.targets) | network.directed]
        is_symmetric = np.array_equal(self._link_chances[self._link_of_arc], chances)
        self._is_two_way = is_symmetric and not network.directed
        self.work_per_sample = float(network.nodes + network.links)
        if not self._is_two_way:
            per_infection = 20 + 2 * len(chances) / network.nodes
            self.work_per_sample = per_infection * mean_size(network, chances, seed)

    def samples_for(self, work: float) -> int:
        """As many as read about that many arcs, within what is needed and what is enough."""
        least, most = (100, 20_000) if self._is_two_way else (1000, 400_000)
        most = max(most, 0 if self._is_two_way else 20 * self._network.nodes)
        return int(np.clip(work / self.work_per_sample, least, most))

    def outbreaks(self, picks: Ints, samples: int, seed: int) -> Floats:
        """After 0, 1, ... picks, the mean outbreak from a node that is left."""
        network, levels = self._network, levels_of(self._network, picks, self._on_links)
        if self._is_two_way:  # an outbreak is its source's component, so a pair is two infections
            infections = 2 * _percolate(network, levels, self._link_chances, samples, seed)[0]
        else:
            starts = sources_of_outbreaks(network, samples, seed)
            arcs = (
                network.offsets,
                network.targets,
                self._chances,
                levels.of_links[self._link_of_arc],
            )
            by_last_level = np.zeros(len(picks) + 1)
            for span in spans(samples, network.nodes + len(self._chances)):
                _add_infections(*arcs, levels.of_nodes, starts, seed, *span, by_last_level)
            infections = np.cumsum(by_last_level[::-1])[::-1] * network.nodes
        left = levels.nodes_left
        return np.asarray((infections / samples + left) / np.maximum(left, 1))


def _percolate(
    network: Network, levels: Levels, chances: Floats, samples: int, seed: int
) -> tuple[Floats, Floats]:
    sources, targets, _ = network.link_list()
    links = np.argsort(-levels.of_links, kind="stable")
    ends = sources[links], targets[links], levels.of_links[links], chances[links]
    pairs, largest = np.zeros((2, len(levels.nodes_left)))
    for span in spans(samples, network.nodes + network.links):
        _add_joined(*ends, links, network.nodes, seed, *span, pairs, largest)
    return pairs, largest


@kernel
def _add_joined(
    sources: Ints,
    targets: Ints,
    levels: Ints,
    chances: Floats,
    links: Ints,
    nodes: int,
    seed: int,
    first: int,
    stop: int,
    all_pairs: Floats,
    all_largest: Floats,
) -> None:
    """Add each sample's joined pairs and largest component. Links go by falling level."""
    parents, sizes = np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32)
    for sample in range(first, stop):
        for node in range(nodes):
            parents[node], sizes[node] = node, 1
        state: Any = stream(seed, sample)
        index, pairs, largest = 0, 0, 1
        for level in range(len(all_pairs) - 1, -1, -1):
            while index < len(links) and levels[index] == level:
                if uniform(state + np.uint64(links[index]) * STEP) < chances[index]:
                    pairs += join(parents, sizes, sources[index], targets[index])
                    largest = max(largest, sizes[find_root(parents, sources[index])])
                index += 1
            all_pairs[level] += pairs
            all_largest[level] += largest


@kernel
def _add_infections(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    arc_levels: Ints,
    node_levels: Ints,
    starts: Ints,
    seed: int,
    first: int,
    stop: int,
    infections: Floats,
) -> None:
    """Add how many infections happen up to each level and no further, sources aside.

    A path is there up to the lowest level of its arcs. So nodes are settled as in Dijkstra's
    search, by falling level.
    """
    last_outbreak_of = np.full(len(node_levels), -1)
    waiting: list[Any] = [(0, 0)][:0]  # of minus the level, and the node
    for outbreak in range(first, stop):
        source = starts[outbreak]
        state: Any = stream(seed, outbreak)
        waiting.append((-node_levels[source], source))
        while waiting:
            minus_level, u = heapq.heappop(waiting)
            if last_outbreak_of[u] == outbreak:
                continue
            last_outbreak_of[u] = outbreak
            infections[-minus_level] += u != source
            for arc in range(offsets[u], offsets[u + 1]):
                is_live = uniform(state + np.uint64(arc) * STEP) < chances[arc]
                if is_live and last_outbreak_of[targets[arc]] != outbreak:
                    heapq.heappush(
                        waiting, (max(minus_level, -arc_levels[arc]), np.int64(targets[arc]))
                    )
