"""Picks that gain most from sampled sets, where a set pays for its best member that is picked.

For influence each member of a reverse-reachable set gains 1. For sentinels a set is an outbreak,
and a member gains the infections that come after it. Either sum is submodular, so gains only fall.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import heap_of, pop_min, sift_down

# Some sets, as bounds, members and gains. Set i is `members[bounds[i]:bounds[i + 1]]`, and `gains`
# has the same places.
Part = tuple[Ints, Ints, Ints]


class Memberships(NamedTuple):
    """Node u is in `sets[starts[u]:starts[u + 1]]`, with the `gains` in the same places."""

    starts: Ints
    sets: Ints
    gains: Ints
    set_count: int
    alone: Floats  # what each node gains as the only pick


def memberships_in(nodes: int, parts: Callable[[], Iterable[Part]]) -> Memberships:
    """Each node's sets, in 8 bytes per member.

    It calls `parts` twice, to count and then to fill, so they need not be in memory together.
    """
    counts = sum(np.bincount(members, minlength=nodes) for _, members, _ in parts())
    starts = np.append(0, np.cumsum(counts))
    sets, gains = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int32)
    sample, next_place = Memberships(starts, sets, gains, 0, np.zeros(nodes)), starts.copy()
    for part in parts():
        sample = sample._replace(set_count=_add_sets(sample, next_place, *part))
    return sample


def best_cover(
    network: Network, sample: Memberships, constraints: Constraints, trials: int, seed: int
) -> Ints:
    """Greedy picks, improved by that many exchanges, best first."""
    ties = 0.9 * (1 + tie_order(network, seed)) / network.nodes
    alone = sample.alone + ties

    def refill(picks: Ints, prices: Floats, cost_power: float) -> Ints:
        prices = prices.copy()
        prices[picks] = np.inf
        room = constraints.most - len(picks), constraints.money_left(picks)
        gained = _gained(sample, np.append(constraints.already, picks))
        factors = cost_factors(prices, cost_power)
        return np.append(picks, _greedy(sample, gained, alone, ties, prices, factors, *room))

    def loss(picks: Ints) -> tuple[float]:
        return (-float(_gained(sample, np.append(constraints.already, picks)).sum()),)

    exchange = Exchange(network, constraints, loss, alone, seed, refill)
    picks = exchange.best([], trials)
    only_picks = np.full(network.nodes, np.inf)
    only_picks[picks] = 0.0
    return refill(NONE, only_picks, 0.0)


def cover_trials(network: Network, members: int, effort: float) -> int:
    """How many exchanges are tried on sets with this many members."""
    return trials_for(members + 50 * network.nodes, effort)


@kernel
def _add_sets(
    sample: Memberships, next_place: Ints, bounds: Ints, members: Ints, gains: Ints
) -> int:
    """List these sets under their members, and return how many sets the sample then has."""
    for index in range(len(bounds) - 1):
        for place in range(bounds[index], bounds[index + 1]):
            u = members[place]
            sample.sets[next_place[u]] = sample.set_count + index
            sample.gains[next_place[u]] = gains[place]
            sample.alone[u] += gains[place]
            next_place[u] += 1
    return sample.set_count + len(bounds) - 1


@kernel
def _gained(sample: Memberships, picks: Ints) -> Ints:
    """What each set pays for these picks."""
    starts, sets, gains, set_count, _ = sample
    gained = np.zeros(set_count, dtype=np.int32)
    for u in picks:
        for place in range(starts[u], starts[u + 1]):
            gained[sets[place]] = max(gained[sets[place]], gains[place])
    return gained


@kernel
def _greedy(
    sample: Memberships,
    gained: Ints,
    alone: Floats,
    ties: Floats,
    prices: Floats,
    factors: Floats,
    most: int,
    money: float,
) -> Ints:
    """Add the node with the highest gain times factor that there is room for, and repeat.

    A key in the heap starts from the node's gain `alone`, and is renewed when it comes first.
    """
    starts, sets, gains, _, _ = sample
    heap, in_heap = heap_of(-alone * factors), len(prices)
    picks, count = np.empty(min(most, len(prices)), dtype=np.int64), 0
    while in_heap and count < most:
        u = heap.nodes[0]
        if factors[u] == 0 or prices[u] > money:
            in_heap = pop_min(heap, in_heap)
            continue
        gain = 0
        for place in range(starts[u], starts[u + 1]):
            gain += max(0, gains[place] - gained[sets[place]])
        key = -(gain + ties[u]) * factors[u]
        if key > heap.keys[u]:
            heap.keys[u] = key
            sift_down(heap, u, in_heap)
            continue
        in_heap = pop_min(heap, in_heap)
        picks[count] = u
        count += 1
        money -= prices[u]
        for place in range(starts[u], starts[u + 1]):
            gained[sets[place]] = max(gained[sets[place]], gains[place])
    return picks[:count]
