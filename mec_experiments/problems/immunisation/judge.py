"""Targeted immunisation (Pastor-Satorras and Vespignani 2002): remove the top nodes, then spread.

The removed sets are nested, so each sample starts with the most nodes removed and puts them back.
A node's *level* is the last fraction at which it is still there, or -1.
"""

from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.methods.random_draws import (
    STEP,
    geometric_scale,
    next_live_arc,
    stream,
    uniform,
)
from mec_experiments.spreading.percolation import join, keep_links
from mec_experiments.spreading.transmission import (
    Transmission,
    arc_chances,
)

SEEDS_PER_SAMPLE = 16


@method(Cost(lambda size, samples, **_: 1e-3 + 2e-8 * samples * size.nodes, cheaper="samples"))
def judge_removal(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    samples: int,
    transmission: Transmission = "uniform",
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected SIR outbreak from a random node that is left, and the largest weak component.

    Both are shares of all nodes. The links' chances are those in the whole network.
    """
    nodes, removed = network.nodes, selection_sizes(network.nodes, fractions)
    left = nodes - removed
    seed = derive_seed(seed, "immunisation")
    levels = np.searchsorted(removed, ranking.ranks) - 1
    sources, targets, _ = network.link_list()
    link_levels = np.minimum(levels[sources], levels[targets])
    order = np.argsort(-link_levels, kind="stable")[: np.count_nonzero(link_levels >= 0)]
    links = sources[order], targets[order], link_levels[order]
    chances, p = arc_chances(network, p, transmission), float(p)
    if network.directed or transmission == "weighted_cascade":
        arcs = network.offsets, network.targets
        total, squares = _searches(*arcs, levels, left, p, chances, seed, samples)
    else:
        if chances is not None:
            chances = chances[network.sources <= network.targets][order]
        total, squares, _ = _components(*links, nodes, left, p, chances, seed, samples)
    _, _, largest = _components(*links, nodes, left, 1.0, None, seed, 1)
    largest[left == 0] = 0
    outbreak = mean_share(total, squares, samples, np.maximum(left, 1) * float(nodes))
    return curves({"outbreak": outbreak, "largest_component": largest / nodes}, p)


@kernel
def _components(
    sources: Ints,
    targets: Ints,
    levels: Ints,
    nodes: int,
    left: Ints,
    chance: float,
    chances: Floats | None,
    seed: int,
    samples: int,
) -> tuple[Floats, Floats, Floats]:
    """Per level: the summed outbreaks from all nodes, their squares, and the largest component.

    An outbreak is its seed's component, so together they count each node that is left once, and
    each pair of joined nodes twice. The largest component is that of the first sample.
    """
    total, squares, largest = np.zeros(len(left)), np.zeros(len(left)), np.zeros(len(left))
    kept = np.empty(len(sources) + 1, dtype=np.uint32)
    parents, sizes = np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32)
    for sample in range(samples):
        for node in range(nodes):
            parents[node], sizes[node] = node, 1
        count = keep_links(len(sources), chance, stream(seed, sample), kept, chances)
        index, pairs = 0, 0
        for level in range(len(left) - 1, -1, -1):
            while index < count and levels[kept[index]] == level:
                pairs += join(parents, sizes, sources[kept[index]], targets[kept[index]])
                index += 1
            reached = left[level] + 2.0 * pairs
            total[level] += reached
            squares[level] += reached**2
            if sample == 0:
                largest[level] = sizes.max()
    return total, squares, largest


@kernel
def _searches(
    offsets: Ints,
    targets: Ints,
    levels: Ints,
    left: Ints,
    chance: float,
    chances: Floats | None,
    seed: int,
    samples: int,
) -> tuple[Floats, Floats]:
    """Estimate the sums and squares of `_components` where arcs go one way, from random seeds.

    Each node that is left infects itself, so only the further infections are sampled. Counting the
    seeds that happen to be left would add more noise than small outbreaks differ by.

    A node that is reached while it is removed waits in a linked list until its level comes.
    """
    nodes, scale = len(levels), geometric_scale(chance)
    total, squares, reached = np.zeros(len(left)), np.zeros(len(left)), left.astype(np.float64)
    last_search_of = np.full(nodes, -1)
    first_waiting = np.full(len(left) + 1, -1)  # by level; the last list takes nodes of level -1
    next_waiting = np.empty(nodes, dtype=np.int64)
    for search in range(samples * SEEDS_PER_SAMPLE):
        state: Any = stream(seed, search)
        start = int(uniform(state) * nodes)
        state += STEP
        last_search_of[start] = search
        first_waiting[levels[start]], next_waiting[start] = start, -1
        size = 0
        for level in range(levels[start], -1, -1):
            while first_waiting[level] >= 0:
                u = first_waiting[level]
                first_waiting[level] = next_waiting[u]
                size += 1
                arc, state = next_live_arc(offsets[u], offsets[u + 1], state, scale, chances)
                while arc < offsets[u + 1]:
                    v = targets[arc]
                    if last_search_of[v] != search:
                        last_search_of[v] = search
                        when = min(level, levels[v])
                        next_waiting[v] = first_waiting[when]
                        first_waiting[when] = v
                    arc, state = next_live_arc(arc + 1, offsets[u + 1], state, scale, chances)
            reached[level] += (size - 1) * nodes / SEEDS_PER_SAMPLE
        if (search + 1) % SEEDS_PER_SAMPLE == 0:
            total += reached
            squares += reached**2
            reached[:] = left
    return total, squares
