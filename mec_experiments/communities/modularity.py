"""Modules that maximise modularity, found by igraph."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mec_experiments.communities.partition import Partition, best, number_modules
from mec_experiments.data.convert import to_igraph
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Ints, Shards, Size, derive_seed, method, split
from mec_experiments.methods.interruption import in_child_process, on_main_thread
from mec_experiments.methods.parameters import Count, Positive

QUICK_LINKS = 30_000


def _seconds(size: Size, trials: int, **_: Any) -> float:
    return trials * (5e-7 * size.links + 5e-6 * size.nodes)


_best_of_trials = method(
    Cost(_seconds, bytes_per_link=300, cheaper="trials"),
    Shards(
        lambda size, trials, **_: split(trials, _seconds(size, 1)),
        best,
        extends="trials",
        holds_gil=True,
    ),
)


@_best_of_trials
def louvain(
    network: Network,
    *,
    trials: Count = 10,
    resolution: Positive = 1.0,
    seed: int,
    shard: range | None = None,
) -> Partition:
    """The best of `trials` runs of Louvain (Blondel et al. 2008).

    It sees a directed network as undirected, with opposite links summed.
    """
    network, search = network.rescaled().undirected(), partial(_louvain, resolution=resolution)
    return _run(network, search, resolution, seed, shard or range(trials))


@_best_of_trials
def leiden(
    network: Network,
    *,
    trials: Count = 10,
    resolution: Positive = 1.0,
    seed: int,
    shard: range | None = None,
) -> Partition:
    """The best of `trials` runs of Leiden (Traag et al. 2019), each until it is stable."""
    search = partial(_leiden, resolution=resolution, rounds=-1)
    return _run(network, search, resolution, seed, shard or range(trials))


def rough_modules(network: Network, resolution: float, seed: int) -> Ints:
    """Two rounds of Leiden. On some large networks, Louvain takes many times as long."""
    search = partial(_leiden, resolution=resolution, rounds=2)
    return _run(network, search, resolution, seed, range(1), quick_links=10 * QUICK_LINKS).modules


def _louvain(graph: Any, weights: list[float], resolution: float) -> Any:
    return graph.community_multilevel(weights=weights, resolution=resolution)


def _leiden(graph: Any, weights: list[float], resolution: float, rounds: int) -> Any:
    return graph.community_leiden("modularity", weights, resolution, n_iterations=rounds)


def _run(network: Network, *arguments: Any, quick_links: int = QUICK_LINKS) -> Partition:
    """igraph hardly looks for Ctrl-C, so a long search goes to a process that can be killed."""
    where = in_child_process if network.links > quick_links else on_main_thread
    return where(_best_trial, network, *arguments)


def _best_trial(
    network: Network,
    search: Callable[[Any, list[float]], Any],
    resolution: float,
    seed: int,
    trials: range,
) -> Partition:
    import igraph

    # igraph multiplies sums of weights.
    graph, weights = to_igraph(network), network.rescaled(64).link_list()[2].tolist()

    def attempt(trial: int) -> Partition:
        igraph.set_random_number_generator(random.Random(derive_seed(seed, "trial", trial)))
        try:
            modules = search(graph, weights).membership
        finally:
            igraph.set_random_number_generator(random)
        modularity = graph.modularity(modules, weights, resolution)
        return Partition(number_modules(np.array(modules)), -round(modularity, 12))

    return best(map(attempt, trials))
