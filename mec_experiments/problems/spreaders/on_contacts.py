"""Each node's mean outbreak on a sequence of contacts."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES
from mec_experiments.methods import Cost, Floats, Shards, Size, derive_seed, kernel, method, split
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.problems.spreaders.model import (
    FIRST_SAMPLES,
    Power,
    merge_powers,
    most_samples,
    with_enough_samples,
)
from mec_experiments.spreading.temporal.epidemic import Epidemic, epidemic_on
from mec_experiments.spreading.temporal.transmissions import WIDTH, draw, room_for, spread


def sampling_seconds(size: Size, samples: int, probability: float = 0.1, **_: Any) -> float:
    """While work is planned the probability is not known yet, and a tenth stands in for it."""
    return samples * (2e-6 + probability * size.contacts * (2e-8 + 1e-11 * size.nodes))


def _shards(size: Size, samples: int, **_: Any) -> list[range]:
    batches = min(BATCHES, samples)
    return split(batches, sampling_seconds(size, samples) / batches)


@method(Cost(sampling_seconds, cheaper="samples"), Shards(_shards, merge_powers))
def temporal_power(
    network: Network,
    probability: float,
    *,
    infectious_period: float | str,
    samples: int,
    start: float | None = None,
    seed: int,
    shard: range | None = None,
) -> Power:
    """The number ever infected from each node alone, the node included."""
    epidemic = epidemic_on(network, probability, infectious_period, start)
    count = min(BATCHES, samples)
    shard = shard or range(count)
    sizes = [(batch + 1) * samples // count - batch * samples // count for batch in shard]
    batches, squares = np.zeros((len(shard), network.nodes)), np.zeros(network.nodes)
    for batch, size, totals in zip(shard, sizes, batches, strict=True):
        add_outbreaks(epidemic, size, derive_seed(seed, "temporal sir", batch), totals, squares)
    return Power(batches, squares, sum(sizes), epidemic.probability)


def _refining_seconds(size: Size, **_: Any) -> float:
    each = sampling_seconds(size, 1)
    return 1e-3 + each * (most_samples(each) - FIRST_SAMPLES)


@method(Cost(_refining_seconds))
def refined_temporal_power(
    network: Network, first: Power, *, infectious_period: float | str, seed: int
) -> Power:
    """The first samples of spreading power, with as many more as Kendall's τ needs."""
    more = partial(temporal_power, network, first.probability, infectious_period=infectious_period)
    most = most_samples(sampling_seconds(network.size, 1, first.probability))
    return with_enough_samples(first, more, most, seed)


def add_outbreaks(
    epidemic: Epidemic, samples: int, seed: int, totals: Floats, squares: Floats
) -> None:
    """Add each node's outbreaks in so many samples, and their squares."""
    at_once = math.ceil(1e8 / (epidemic.work_per_sample * (10 + epidemic.nodes / WIDTH)))
    for first, stop in pairwise([*range(0, samples, at_once), samples]):
        stop_if_abandoned()
        _add(epidemic, seed, first, stop, samples, totals, squares)


@kernel
def _add(
    epidemic: Epidemic,
    seed: int,
    first: int,
    stop: int,
    count: int,
    totals: Floats,
    squares: Floats,
) -> None:
    """Sources take their turn 64 at a time, so memory is linear."""
    room, sizes = room_for(epidemic), np.empty(WIDTH, dtype=np.uint64)
    totals += stop - first
    squares += stop - first
    for index in range(first, stop):
        sample = draw(epidemic, room, seed, index, count)
        members, ever_infected = sample.members, sample.ever_infected
        spreaders = np.flatnonzero(members["spreads"])
        for block in range(0, len(spreaders), WIDTH):
            origins = spreaders[block : block + WIDTH]
            spread(sample, origins, None, None)
            sizes[:] = 0
            for word in ever_infected[: len(members)]:
                if word:
                    for bit in range(WIDTH):
                        sizes[bit] += (word >> np.uint64(bit)) & np.uint64(1)
            for bit, origin in enumerate(origins):
                node, size = members[origin]["node"], float(sizes[bit])
                totals[node] += size - 1
                squares[node] += size**2 - 1
