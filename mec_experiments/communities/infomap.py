"""Modules that minimise the map equation (Rosvall and Bergstrom 2008)."""

from typing import Any

import numpy as np

from mec_experiments.communities.flow import Flow, leaves, run_infomap
from mec_experiments.communities.partition import Partition, best, number_modules
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Ints, Shards, Size, method, split, sum_by
from mec_experiments.methods.arrays import starts_of_runs
from mec_experiments.methods.parameters import Count


def _seconds(size: Size, trials: int, two_level: bool, **_: Any) -> float:
    per_trial = 2e-6 * size.links + 1.5e-5 * size.nodes
    slowdown = max(1.0, size.links / 1e5) ** 0.35  # large networks outgrow the CPU's caches
    return float(trials * per_trial * slowdown * (1 if two_level else 2))


def _shards(size: Size, trials: int, two_level: bool, **_: Any) -> list[range]:
    # Twice the usual length, since each shard pays for loading the network and its flow.
    return split(trials, _seconds(size, 1, two_level) / 2)


@method(
    Cost(_seconds, bytes_per_link=700, cheaper="trials"),
    Shards(_shards, best, extends="trials", holds_gil=True),
)
def infomap(
    network: Network,
    flow: Flow,
    *,
    trials: Count = 10,
    two_level: bool = True,
    seed: int,
    shard: range | None = None,
) -> Partition:
    """The shortest codelength of `trials` searches."""
    shard = shard or range(trials)
    result = run_infomap(
        network,
        flow,
        two_level=two_level,
        seed=first_trial_seed(seed),
        num_trials=len(shard),
        trial_offset=shard.start,
    )
    found, rates = leaves(result)
    modules = number_modules(found)
    # Rounding makes the first of equally good trials win, however they are sharded.
    cost = round(result.codelength, 10)
    hierarchical = None if two_level else cost
    if flow.physical is None:
        return Partition(modules, cost, hierarchical)
    main = _main_modules(network.nodes, flow.physical, modules, rates)
    return Partition(main, cost, hierarchical, modules)


def first_trial_seed(seed: int) -> int:
    """The seed that Infomap gets: 42 for 42, as in the paper, and never 0, which it refuses.

    Infomap gives trial i the seed + i, so seeds 1 and 2 would share all their trials but one.
    """
    return (41 + (seed - 42) * 1_000_003) % (2**31 - 1) + 1


def _main_modules(nodes: int, physical: Ints, modules: Ints, rates: Floats) -> Ints:
    """The module with most of each node's flow. Nodes without a state share an extra module."""
    count = int(modules.max()) + 1
    pairs, pair = np.unique(physical.astype(np.int64) * count + modules, return_inverse=True)
    pairs = pairs[np.lexsort((-sum_by(pair, rates, len(pairs)), pairs // count))]
    pairs = pairs[starts_of_runs(pairs // count)]
    main = np.full(nodes, count)
    main[pairs // count] = pairs % count
    return main
