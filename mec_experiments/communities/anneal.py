"""The shortest two-level codelength that annealing and recombination find."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mec_experiments.communities.annealing.level import alone, first_level
from mec_experiments.communities.annealing.search import Found, Search
from mec_experiments.communities.flow import Flow
from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.communities.walk import Walk, obstacle, plain_walk
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Cost, Floats, Ints, Shards, Size, derive_seed, method, split
from mec_experiments.methods.parameters import Count


@dataclass(frozen=True, eq=False)
class Rounds:
    """What each round found: a row of modules, and its cost."""

    modules: Ints
    costs: Floats


def _seconds(size: Size, rounds: int, **_: Any) -> float:
    return rounds * (5e-3 + 6e-7 * size.links + 6e-6 * size.nodes)


def _shards(size: Size, rounds: int, **_: Any) -> list[range]:
    """Six rounds at least, since a shard first works out the flow, which costs up to a round."""
    return split(rounds, _seconds(size, 1), multiple=6)


def _merge(shards: Iterable[Rounds]) -> Rounds:
    parts = list(shards)
    return Rounds(
        np.concatenate([part.modules for part in parts]),
        np.concatenate([part.costs for part in parts]),
    )


@method(Cost(lambda size, rounds, **_: _seconds(size, rounds) / 8, bytes_per_link=200))
def recombine(network: Network, flow: Flow, parts: Rounds, *, rounds: int, seed: int) -> Partition:
    """Recombine the best partition with each round's in turn, so more rounds never do worse."""
    walk = _walk(network, flow)
    search = Search(first_level(walk), derive_seed(seed, "recombine"))
    best, *later = map(Found, parts.modules, parts.costs.tolist())
    whole = np.zeros(network.nodes, dtype=np.int32)
    # Where modules save little, one large module with a few beside it may be shortest, and a
    # search that starts from single nodes does not get there.
    if walk.codelength(whole) < walk.codelength(best.modules) + 1:
        best = search.recombine(best, search.round(whole))
    best = search.split_unlinked(best)
    for found in later:
        joined = search.recombine(best, found)
        best = best if joined is best else search.split_unlinked(joined)
    modules = number_modules(best.modules)
    return Partition(modules, round(walk.codelength(modules), 10))


@method(
    Cost(_seconds, bytes_per_link=200, cheaper="rounds"),
    Shards(_shards, _merge, finish=recombine, extends="rounds"),
)
def anneal(
    network: Network, flow: Flow, *, rounds: Count = 6, seed: int, shard: range | None = None
) -> Rounds:
    """Each round is a search of its own, which follows from the seed and its number."""
    level = first_level(_walk(network, flow))
    searches = (Search(level, derive_seed(seed, "anneal", i)) for i in shard or range(rounds))
    modules, costs = zip(*(search.round(alone(level)) for search in searches), strict=True)
    return Rounds(np.array(modules), np.array(costs))


def _walk(network: Network, flow: Flow) -> Walk:
    if reason := obstacle(network, flow):
        raise InputError(f"The detector anneal cannot take {reason}. Use the detector infomap.")
    return plain_walk(network, flow)
