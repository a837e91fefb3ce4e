"""Combine pockets within the limits: greedily by the value that they add, and then by exchanges."""

import math
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, derive_seed, kernel
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.methods.progress import steps
from mec_experiments.problems.fragmentation.supply.model import Supply, is_supplied, without
from mec_experiments.problems.fragmentation.supply.pockets import PocketSearch

# The array entries that all growths read: so many for each arc, within these bounds.
READS_PER_ARC, MOST_READS = 1e5, 1.5e9
# Under a cap on costs, the weights of an item's cost in its capacity. The rest is for its count.
COST_WEIGHTS = (0.02, 0.5, 0.98)
STARTS = 100  # pockets at most that exchanges may start from


class Pool(NamedTuple):
    """Pocket p has `members[member_offsets[p]:member_offsets[p + 1]]`, and its cut likewise."""

    member_offsets: Ints
    members: Ints
    arc_offsets: Ints
    arcs: Ints


def best_supply_cut(
    network: Network,
    constraints: Constraints,
    supply: Supply,
    estimates: Floats,
    effort: float,
    seed: int,
) -> Ints:
    """The items whose removal leaves the least value supplied. It takes none that is of no use."""
    random = np.random.default_rng(derive_seed(seed, "pockets"))
    supply, prices = without(supply, constraints.already), constraints.prices(network)
    if np.isinf(prices).all() or not constraints.most:
        return NONE
    has_cap = 0 < constraints.cap < math.inf
    weights = COST_WEIGHTS if has_cap else (0.0,)
    reads = effort * min(MOST_READS, READS_PER_ARC * len(supply.heads)) / len(weights)
    found = []
    for index in steps("growing cuts", len(weights)):
        shares = _shares(constraints, prices, weights[index])
        found += PocketSearch(supply, shares, random).pockets(reads)
    if not found:
        return NONE
    cuts = [cut for _, cut in found]
    pool = Pool(*_joined([pocket.members for pocket, _ in found]), *_joined(cuts))

    def loss(picks: Ints) -> tuple[float, ...]:
        return (float(supply.values[is_supplied(supply, picks)].sum()),)

    def refill(picks: Ints, prices: Floats, cost_power: float) -> Ints:
        """A new pocket may swallow earlier picks, which makes room for more."""
        shares = _shares(constraints, prices, cost_power if has_cap else 0.0)
        power = random.choice([0.0, 0.5, 1.0, 1.0, 1.0])
        while True:
            supplied = is_supplied(supply, picks)
            picks = np.unique(supply.items[supplied[supply.tails] & ~supplied[supply.heads]])
            room = constraints.most - len(picks), constraints.money_left(picks)
            added = _add_pockets(supply, pool, supplied, prices, shares, power, *room)
            picks = np.append(picks, added)
            if not len(added):
                return picks

    trials = trials_for(10 * (len(supply.heads) + len(pool.members)), effort / 2)
    # Exchanges drop few picks at a time, so they seldom make room for a large pocket.
    values, capacities = np.array([pocket[:2] for pocket, _ in found]).T
    order = np.lexsort((-values, capacities))
    records = order[values[order] >= np.maximum.accumulate(values[order])]
    starts = [
        refill(constraints.filled(NONE, supply.items[cuts[index]], prices), prices, 1.0)
        for index in records[::-1][: min(STARTS, 1 + trials)]
    ]
    return Exchange(network, constraints, loss, estimates, seed, refill).best(starts, trials)


def _shares(constraints: Constraints, prices: Floats, cost_weight: float) -> Floats:
    """A mean of the shares that each item takes of both limits. Allowed picks have 1 at most."""
    shares, allowed = np.full(len(prices), np.inf), np.isfinite(prices)
    shares[allowed] = (1 - cost_weight) / constraints.most
    if cost_weight:
        shares[allowed] += cost_weight * (prices[allowed] / constraints.cap)
    return shares


def _joined(lists: list[Ints]) -> tuple[Ints, Ints]:
    return np.cumsum([0, *map(len, lists)]), np.concatenate(lists)


@kernel
def _add_pockets(
    supply: Supply,
    pool: Pool,
    supplied: Bools,
    prices: Floats,
    shares: Floats,
    power: float,
    room: int,
    money: float,
) -> Ints:
    """Cut off pockets by falling gain / share^power while any fits, and return the new items.

    A pocket's merit is worked out anew only when it comes first, since it seldom rises.
    """
    size, added = len(pool.arc_offsets) - 1, [0][:0]
    heap = heap_of(np.full(size, -np.inf))
    while size and len(added) < room:
        pocket = heap.nodes[0]
        members = pool.members[pool.member_offsets[pocket] : pool.member_offsets[pocket + 1]]
        cut = pool.arcs[pool.arc_offsets[pocket] : pool.arc_offsets[pocket + 1]]
        count, cost, share, gain = 0, 0.0, 1e-12, 0.0
        for arc in cut:
            if supplied[supply.tails[arc]] and supplied[supply.heads[arc]]:
                item = supply.items[arc]
                count, cost, share = count + 1, cost + prices[item], share + shares[item]
        if len(added) + count <= room and cost <= money and cost < np.inf:
            for point in members:
                gain += supply.values[point] * supplied[point]
        merit = gain / share**power
        if not gain:
            size = pop_min(heap, size)
        elif -merit > heap.keys[pocket]:
            heap.keys[pocket] = -merit
            sift_down(heap, pocket, size)
        else:
            for arc in cut:
                if supplied[supply.tails[arc]] and supplied[supply.heads[arc]]:
                    added.append(int(supply.items[arc]))
            for point in members:
                supplied[point] = False
            money, size = money - cost, pop_min(heap, size)
    return np.array(added)
