"""Cascades from a whole set of seeds (Kempe, Kleinberg and Tardos 2003).

Either each link transmits by chance, or each node has a uniform random threshold.
"""

from typing import Any, Literal

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method, sum_by
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import geometric_scale, next_live_arc, stream, uniform
from mec_experiments.spreading.transmission import (
    Contagion,
    Transmission,
    all_chances,
    arc_chances,
)

Model = Literal["independent_cascade", "linear_threshold"]


def chances_of(network: Network, contagion: Contagion, model: Model) -> Floats:
    """Each arc's chance. A repeated link is several tries, but towards a threshold they add up."""
    if model == "independent_cascade":
        return all_chances(network, *contagion)
    return all_chances(network.with_weights(network.weights), *contagion)


def suits_thresholds(network: Network, chances: Floats) -> bool:
    """Whether the chances into each node add up to 1 at most. Files round their weights."""
    return bool(sum_by(network.targets, chances, network.nodes).max() <= 1 + 1e-4)


def check_for_thresholds(network: Network, chances: Floats) -> None:
    if not suits_thresholds(network, chances):
        sums = sum_by(network.targets, chances, network.nodes)
        node = network.labels[int(sums.argmax())].as_py()
        raise InputError(
            f"Probabilities are at most 1, but the links into {node!r} add up to {sums.max():g}. "
            f"The threshold model needs a lower {spelled('probability')}, or "
            f"{spelled('transmission', 'weighted_cascade')}."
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
    total, squares = cascade_sums(*arcs, None, ranking.order, sizes, float(p), seed, 0, samples)
    return curves({"outbreak": mean_share(total, squares, samples, network.nodes)}, p)


def expected_reach(
    network: Network,
    seeds: Ints,
    chances: Floats,
    model: Model,
    values: Floats | None,
    samples: int,
    seed: int,
) -> Floats:
    """The mean number or value of the nodes that the first 0, 1, ... seeds are or reach."""
    arcs = network.offsets, network.targets, chances
    order, sizes, sums = seeds.astype(np.int32), np.arange(len(seeds) + 1), np.zeros(len(seeds) + 1)
    for span in spans(samples, network.nodes + len(chances)):
        if model == "linear_threshold":
            sums += _threshold_sums(*arcs, values, seeds, seed, *span)
        else:
            sums += cascade_sums(*arcs, values, order, sizes, 0.0, seed, *span)[0]
    return sums / samples


@kernel
def cascade_sums(
    offsets: Ints,
    targets: Ints,
    chances: Floats | None,
    values: Floats | None,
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
        head, tail, taken, reached = 0, 0, 0, 0.0
        for index, size in enumerate(sizes):
            for u in order[taken:size]:
                if infected_in[u] != sample:
                    infected_in[u], queue[tail] = sample, u
                    tail += 1
            taken = size
            while head < tail:
                spreader = queue[head]
                head += 1
                reached += 1.0 if values is None else values[spreader]
                state, end = stream(sample_seed, spreader), offsets[spreader + 1]
                arc, state = next_live_arc(offsets[spreader], end, state, scale, chances)
                while arc < end:
                    if infected_in[targets[arc]] != sample:
                        infected_in[targets[arc]], queue[tail] = sample, targets[arc]
                        tail += 1
                    arc, state = next_live_arc(arc + 1, end, state, scale, chances)
            total[index] += reached
            squares[index] += reached**2
    return total, squares


@kernel
def _threshold_sums(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    values: Floats | None,
    seeds: Ints,
    seed: int,
    first: int,
    stop: int,
) -> Floats:
    """A node's threshold follows from the sample and the node, and is drawn when first met."""
    nodes = len(offsets) - 1
    sums, lacking, queue = np.zeros(len(seeds) + 1), np.empty(nodes), np.empty(nodes, np.int64)
    met_in, active_in = np.full(nodes, -1), np.full(nodes, -1)
    for sample in range(first, stop):
        sample_seed: Any = stream(seed, sample)
        head, tail, reached = 0, 0, 0.0
        for index, start in enumerate(seeds):
            if active_in[start] != sample:
                active_in[start], queue[tail] = sample, start
                tail += 1
            while head < tail:
                u = queue[head]
                head += 1
                reached += 1.0 if values is None else values[u]
                for arc in range(offsets[u], offsets[u + 1]):
                    v = targets[arc]
                    if met_in[v] != sample:
                        met_in[v], lacking[v] = sample, uniform(stream(sample_seed, v))
                    lacking[v] -= chances[arc]
                    if lacking[v] <= 0 and active_in[v] != sample:
                        active_in[v], queue[tail] = sample, v
                        tail += 1
            sums[index + 1] += reached
    return sums
