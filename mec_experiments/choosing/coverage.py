"""Picks that gain most from sampled sets, where a set pays for its best member that is picked.

For influence each member of a reverse-reachable set gains the set's weight. For sentinels a set is
an outbreak, and a member's gain is minus the damage done by its step. Either sum is submodular, so
what a node adds only falls.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import heap_of, pop_min, sift_down

Gains = NDArray[Any]  # 32-bit integers, or floats


class Part(NamedTuple):
    """Set i is `members[bounds[i]:bounds[i + 1]]`, and `gains` has the same places.

    It pays `floors[i]` if none of them is picked. Ties are broken by less than 1, so a sum of gains
    that matters must be larger.
    """

    bounds: Ints
    members: Ints
    gains: Gains
    floors: Gains


class Memberships(NamedTuple):
    """Node u is in `sets[starts[u]:starts[u + 1]]`, with the `gains` in the same places."""

    starts: Ints
    sets: Ints
    gains: Gains
    floors: Gains
    alone: Floats  # what each node adds as the only pick


def weighted_sets(bounds: Ints, members: Ints, weights: Gains) -> Part:
    """Sets that each pay their weight if any member is picked."""
    return Part(bounds, members, np.repeat(weights, np.diff(bounds)), np.zeros_like(weights))


def in_smallest_units(values: Floats) -> Floats:
    """Scaled so that the least above 0 is 1, which no breaking of ties outweighs."""
    return np.asarray(values / values[values > 0].min())


def memberships_in(nodes: int, parts: Callable[[], Iterable[Part]]) -> Memberships:
    """Each node's sets, in 8 bytes per member, or 12 if the gains are floats.

    It calls `parts` twice, to count and then to fill, so they need not be in memory together.
    """
    counts, floors_by_part = np.zeros(nodes, np.int64), []
    for part in parts():
        counts += np.bincount(part.members, minlength=nodes)
        floors_by_part.append(part.floors)
    starts, floors = np.append(0, np.cumsum(counts)), np.concatenate(floors_by_part)
    sets, gains = np.empty(starts[-1], np.int32), np.empty(starts[-1], floors.dtype)
    sample = Memberships(starts, sets, gains, floors, np.zeros(nodes))
    next_place, first_set = starts.copy(), 0
    for part in parts():
        _add_sets(sample, next_place, part, first_set)
        first_set += len(part.floors)
    return sample


def best_cover(
    network: Network,
    sample: Memberships,
    constraints: Constraints,
    trials: int,
    seed: int,
    tie_ranks: Ints | None = None,
) -> Ints:
    """Greedy picks, improved by that many exchanges, best first. Of equals, a higher rank wins."""
    tie_ranks = tie_order(network, seed) if tie_ranks is None else tie_ranks
    ties = 0.9 * (1 + tie_ranks) / network.nodes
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
def _add_sets(sample: Memberships, next_place: Ints, part: Part, first_set: int) -> None:
    """List these sets under their members, with numbers from `first_set` on."""
    bounds, members, gains, floors = part
    for index in range(len(floors)):
        for place in range(bounds[index], bounds[index + 1]):
            u = members[place]
            sample.sets[next_place[u]] = first_set + index
            sample.gains[next_place[u]] = gains[place]
            sample.alone[u] += gains[place] - floors[index]
            next_place[u] += 1


@kernel
def _gained(sample: Memberships, picks: Ints) -> Gains:
    """What each set pays for these picks."""
    starts, sets, gains, floors, _ = sample
    gained = floors.copy()
    for u in picks:
        for place in range(starts[u], starts[u + 1]):
            gained[sets[place]] = max(gained[sets[place]], gains[place])
    return gained


@kernel
def _greedy(
    sample: Memberships,
    gained: Gains,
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
