"""Adding seeds to a threshold cascade, each the candidate whose trial cascade achieves most."""

from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel, sum_by
from mec_experiments.problems.threshold.search.merits import merit_of
from mec_experiments.problems.threshold.search.trial_cascades import (
    Arcs,
    Cascade,
    activate,
    start,
    take_back,
)

CANDIDATES = 32
LARGE_CASCADE = 32


class Offer(NamedTuple):
    """The candidates, in the order that breaks ties, and the money for those that are added.

    By node, `prices` has their costs and `factors` the factors on their gains. No more are
    added once all nodes that are `wanted` are active.
    """

    nodes: Ints
    prices: Floats
    factors: Floats
    money: float
    wanted: Bools


def all_for_free(nodes: Ints) -> Offer:
    return Offer(nodes, np.zeros(len(nodes)), np.ones(len(nodes)), 0.0, np.ones(len(nodes), bool))


@kernel
def extend(
    arcs: Arcs,
    needs: Floats,
    units: Floats,
    offer: Offer,
    seeds: Ints,
    limit: int,
    bias: float,
    merits: Floats | None,
) -> Ints:
    """Skip seeds that are active already, and add more until there are `limit` or none is needed.

    A cheap guess picks a pool of candidates, which serves for a few per cent more seeds. `_bonus`
    explains `units` and `bias`.
    """
    nodes, prices, factors, money, wanted = offer
    cascade, count = start(arcs, needs, seeds[:0])
    active = cascade.active
    order, size = np.empty(len(needs), dtype=np.int64), 0
    covered = np.zeros(len(needs), dtype=np.bool_)
    for u in seeds:
        if not active[u]:
            count = activate(arcs, cascade, count, u)
            order[size] = u
            size += 1
    while size < limit and (wanted > active).any():
        nodes = nodes[~active[nodes] & (prices[nodes] <= money)]
        if not len(nodes):
            break
        picks = 1 + size // 32
        estimates = _estimated_gains(arcs, cascade, units, nodes, bias, merits)
        pool = _pool(nodes, estimates * factors[nodes], picks)
        gains = np.zeros(len(pool))
        covered[pool] = False
        for index, u in enumerate(pool):
            if not covered[u]:  # else its cascade is part of one that was tried
                gain = _gain(arcs, cascade, count, u, units[u], bias, covered, merits)
                gains[index] = factors[u] * gain
        if gains.max() == 0:  # a tiny merit over a huge cost is too small for a float
            break
        # Lazy greedy: the leader is tried again, and taken if its gain has not fallen.
        while picks and size < limit and gains.max() > 0:
            top = np.argmax(gains)
            u = pool[top]
            gain = 0.0
            if not active[u] and prices[u] <= money:
                gain = factors[u] * _gain(arcs, cascade, count, u, units[u], bias, covered, merits)
            if gain >= gains[top] * (1 - 1e-9):
                count = activate(arcs, cascade, count, u)
                order[size] = u
                size += 1
                picks -= 1
                money -= prices[u]
                gain = 0.0
            gains[top] = gain
    return order[:size]


def units_of(network: Network) -> Floats:
    """The mean weight of each node's in-links."""
    in_degrees = np.maximum(sum_by(network.targets, None, network.nodes), 1)
    return np.asarray(sum_by(network.targets, network.arc_weights, network.nodes) / in_degrees)


@kernel
def extend_all(arcs: Arcs, needs: Floats, nodes: Ints, limit: int, merits: Floats | None) -> Ints:
    """Like `extend` from no seeds, summed over draws of thresholds. Each is a row of `needs`."""
    begun = [start(arcs, drawn_needs, nodes[:0]) for drawn_needs in needs]
    cascades, counts = [cascade for cascade, _ in begun], np.array([count for _, count in begun])
    order, size = np.empty(limit, dtype=np.int64), 0
    units, chosen = np.ones(needs.shape[1]), np.zeros(needs.shape[1], dtype=np.bool_)
    while size < limit:
        nodes = nodes[~chosen[nodes]]
        picks = 1 + size // 16
        estimates = np.zeros(len(nodes))
        for cascade in cascades:
            inactive = ~cascade.active[nodes]
            estimates[inactive] += _estimated_gains(
                arcs, cascade, units, nodes[inactive], 0.0, merits
            )
        pool = _pool(nodes, estimates, picks)
        gains = np.full(len(pool), np.inf)
        while picks and size < limit:
            top, gain = np.argmax(gains), 0.0
            u = pool[top]
            for draw, cascade in enumerate(cascades):
                before = counts[draw]
                after = activate(arcs, cascade, before, u)
                # The square root keeps one lucky cascade from deciding.
                gain += np.sqrt(take_back(arcs, cascade, after, before, merits))
            if gain >= gains[top] * (1 - 1e-9):
                for draw, cascade in enumerate(cascades):
                    counts[draw] = activate(arcs, cascade, counts[draw], u)
                order[size], chosen[u] = u, True
                size += 1
                picks -= 1
                gain = -1.0
            gains[top] = gain
    return order


@kernel
def _pool(nodes: Ints, estimates: Floats, picks: int) -> Ints:
    return nodes[np.argsort(-estimates, kind="mergesort")[: CANDIDATES + 4 * picks]]


@kernel
def _estimated_gains(
    arcs: Arcs, cascade: Cascade, units: Floats, nodes: Ints, bias: float, merits: Floats | None
) -> Floats:
    """How much of its inactive out-neighbours' needs each node would meet."""
    offsets, targets, weights = arcs
    lacking = cascade.lacking
    estimates, shares = np.empty(len(nodes)), np.where(cascade.active, 0.0, 1 / lacking)
    for index, u in enumerate(nodes):
        pull = merit_of(merits, u)
        for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
            v = np.uint32(targets[arc])
            pull += min(1.0, weights[arc] * shares[v]) * merit_of(merits, v)
        estimates[index] = pull * _bonus(lacking[u], units[u], bias)
    return estimates


@kernel
def _gain(
    arcs: Arcs,
    cascade: Cascade,
    count: int,
    u: int,
    unit: float,
    bias: float,
    covered: Bools,
    merits: Floats | None,
) -> float:
    """The nodes that u's cascade activates, plus the shares of need that it meets at its edge."""
    bonus = _bonus(cascade.lacking[u], unit, bias)
    after = activate(arcs, cascade, count, u)
    if after - count > LARGE_CASCADE:
        covered[cascade.trail[count:after]] = True
    return take_back(arcs, cascade, after, count, merits) * bonus


@kernel
def _bonus(lacking: float, unit: float, bias: float) -> float:
    """A factor that favours, by `bias`, seeds that a cascade would hardly reach by itself.

    `unit` is the mean weight of the node's in-links. A node with none is only ever a seed.
    """
    if lacking == np.inf:
        return 1 + bias
    return float(1 + bias * np.log(lacking / unit)) if lacking > unit else 1.0
