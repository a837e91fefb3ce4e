"""The independent cascade from a whole set of seeds (Kempe, Kleinberg and Tardos 2003)."""

from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.methods.random_draws import geometric_scale, next_live_arc, stream
from mec_experiments.spreading.transmission import (
    Transmission,
    arc_chances,
)


@method(Cost(lambda size, samples, **_: 1e-3 + 2e-8 * samples * size.nodes, cheaper="samples"))
def judge_cascade(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    samples: int,
    transmission: Transmission = "uniform",
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected share of nodes reached, seeds included."""
    sizes, seed = selection_sizes(network.nodes, fractions), derive_seed(seed, "cascade")
    arcs = network.offsets, network.targets, arc_chances(network, p, transmission)
    total, squares = cascade_sums(*arcs, ranking.order, sizes, float(p), seed, 0, samples)
    return curves({"outbreak": mean_share(total, squares, samples, network.nodes)}, p)


@kernel
def cascade_sums(
    offsets: Ints,
    targets: Ints,
    chances: Floats | None,
    order: Ints,
    sizes: Ints,
    chance: float,
    seed: int,
    first: int,
    stop: int,
) -> tuple[Floats, Floats]:
    """The sum over the samples of the cascade from each number of seeds, and of its square.

    A node's random draws follow from the sample and the node, whenever it is infected. So the
    cascade from more seeds goes on from the one before, and all rankings meet the same draws.
    """
    total, squares = np.zeros(len(sizes)), np.zeros(len(sizes))
    infected_in, queue = np.full(len(offsets) - 1, -1), np.empty(len(offsets) - 1, dtype=np.int64)
    scale = geometric_scale(chance)
    for sample in range(first, stop):
        sample_seed: Any = stream(seed, sample)
        head, tail, taken = 0, 0, 0
        for index, size in enumerate(sizes):
            for u in order[taken:size]:
                if infected_in[u] != sample:
                    infected_in[u], queue[tail] = sample, u
                    tail += 1
            taken = size
            while head < tail:
                spreader = queue[head]
                head += 1
                state, end = stream(sample_seed, spreader), offsets[spreader + 1]
                arc, state = next_live_arc(offsets[spreader], end, state, scale, chances)
                while arc < end:
                    if infected_in[targets[arc]] != sample:
                        infected_in[targets[arc]], queue[tail] = sample, targets[arc]
                        tail += 1
                    arc, state = next_live_arc(arc + 1, end, state, scale, chances)
            total[index] += tail
            squares[index] += float(tail) ** 2
    return total, squares
