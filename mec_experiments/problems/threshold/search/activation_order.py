"""Annealing the order in which nodes turn active.

Any order gives a target set: the nodes whose earlier in-neighbours do not meet their need. A node
that lacks only a part of it costs less than a whole seed here, which shows the search the way.
A node that is not wanted may also stay out of the order, at no cost.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.methods.kernels import inline_kernel
from mec_experiments.methods.random_draws import STEP, stream, uniform
from mec_experiments.problems.threshold.search.merits import merit_of

# An event is a neighbour's activation: its time above its number among the neighbours, so that
# one sort of integers orders them. All times lie between 0 and END, the time of those left out.
NUMBER_BITS, END = 26, 2**36
CONCAVITY = 3.0
NEGLIGIBLE = 12  # a gap that costs this many temperatures more than the best is never drawn


class Neighbours(NamedTuple):
    """Each node's neighbours in either direction, with the weights from and to them."""

    offsets: Ints
    nodes: Ints
    in_weights: Floats
    out_weights: Floats


def neighbours_of(network: Network) -> Neighbours:
    network = network.without_self_loops()
    if not network.directed:
        weights = network.arc_weights.copy()
        return Neighbours(network.offsets, network.targets, weights, weights)
    both = network.undirected()
    pairs = both.sources.astype(np.int64) << 32 | both.targets

    def weights_in(one_way: Network) -> Floats:
        weights = np.zeros(len(pairs))
        arcs = one_way.sources.astype(np.int64) << 32 | one_way.targets
        weights[np.searchsorted(pairs, arcs)] = one_way.arc_weights
        return weights

    return Neighbours(both.offsets, both.targets, weights_in(network.reverse), weights_in(network))


@kernel
def anneal_order(
    neighbours: Neighbours,
    needs: Floats,
    wanted: Bools | None,
    prices: Floats | None,
    order: Ints,
    sweeps: int,
    temperature: float,
    seed: int,
) -> Floats:
    """Move each node to a gap between its neighbours, by heat bath. Returns what each lacks.

    The order is kept as a time for each node. Only a node's place among its neighbours changes any
    cost, so the gaps between their times are all the moves that there are. A seed costs its entry
    of `prices`, or else 1.
    """
    offsets, others, in_weights, out_weights = neighbours
    times, lacking = np.full(len(needs), END), np.full(len(needs), -np.inf)
    for place, u in enumerate(order):
        times[u], lacking[u] = (place + 1) * (END // (len(order) + 1)), needs[u]
    for u in range(len(needs)):
        for arc in range(offsets[u], offsets[u + 1]):
            if times[others[arc]] < times[u]:
                lacking[u] -= in_weights[arc]
    most_gaps = (offsets[1:] - offsets[:-1]).max() + 1
    events, gap_costs = np.empty(most_gaps, dtype=np.int64), np.empty(most_gaps + 1)
    state = stream(seed, 0)
    for _ in range(sweeps):
        for u in range(len(needs)):
            first, degree = offsets[u], offsets[u + 1] - offsets[u]
            # Take u out. Which neighbours are later is unpredictable, so there is no branch.
            for index in range(degree):
                v = others[first + index]
                lacking[v] += out_weights[first + index] * (times[v] > times[u])
                events[index] = times[v] << NUMBER_BITS | index
            _sort(events[:degree])
            events[degree] = END << NUMBER_BITS

            # With each neighbour that u lets pass, it lacks less, and no longer helps that one.
            u_lacks, help_lost = needs[u], 0.0
            u_price = merit_of(prices, u)
            least = gap_costs[0] = u_price * _cost(u_lacks, needs[u])
            for index in range(degree):
                arc = first + (events[index] & (2**NUMBER_BITS - 1))
                v = others[arc]
                u_lacks -= in_weights[arc]
                if lacking[v] > 0:
                    price = merit_of(prices, v)
                    help_lost += price * _cost(lacking[v], needs[v])
                    help_lost -= price * _cost(lacking[v] - out_weights[arc], needs[v])
                gap_costs[index + 1] = help_lost + u_price * _cost(u_lacks, needs[u])
                least = min(least, gap_costs[index + 1])
            gap_costs[degree + 1] = np.inf if merit_of(wanted, u) else help_lost
            least = min(least, gap_costs[degree + 1])

            # Put u back at its new time, again without a branch.
            state += STEP
            times[u] = _draw_time(events, gap_costs, degree, least, temperature, state) or times[u]
            lacking[u] = needs[u] if times[u] < END else -np.inf
            for arc in range(first, first + degree):
                later = times[others[arc]] > times[u]
                lacking[others[arc]] -= out_weights[arc] * later
                lacking[u] -= in_weights[arc] * (not later)
    return lacking


@inline_kernel
def _cost(lacking: float, need: float) -> Any:
    """0 for a node that lacks nothing, 1 for one that lacks all, and concave between."""
    if lacking <= 0:
        return 0.0
    if lacking >= need:
        return 1.0
    return (1 + CONCAVITY) * lacking / (CONCAVITY * lacking + need)


@inline_kernel
def _draw_time(
    events: Ints, costs: Floats, degree: int, least: float, temperature: float, state: Any
) -> Any:
    """A time that no neighbour has, or 0 if no likely gap has room. This overwrites `costs`.

    After the costs of the gaps comes that of staying out, for which the time is END.
    """
    cumulative, total, before = costs, 0.0, 0
    for gap in range(degree + 1):
        after = events[gap] >> NUMBER_BITS
        if costs[gap] - least < NEGLIGIBLE * temperature and after - before > 1:
            total += np.exp((least - costs[gap]) / temperature)
        cumulative[gap] = total
        before = after
    in_gaps = total
    if costs[degree + 1] - least < NEGLIGIBLE * temperature:
        total += np.exp((least - costs[degree + 1]) / temperature)
    if not total:
        return 0
    drawn, gap = uniform(state) * total, 0
    if drawn > in_gaps:
        return END
    while cumulative[gap] < drawn:
        gap += 1
    before = events[gap - 1] >> NUMBER_BITS if gap else 0
    return before + 1 + int(uniform(~state) * ((events[gap] >> NUMBER_BITS) - before - 1))


@inline_kernel
def _sort(items: Ints) -> None:
    """Shell sort with Ciura's gaps. numba's own sort makes an array on each call."""
    for gap in (44842, 19930, 8858, 3937, 1750, 701, 301, 132, 57, 23, 10, 4, 1):
        if gap == 1 or 4 * gap < len(items):
            for index in range(gap, len(items)):
                item, place = items[index], index
                while place >= gap and items[place - gap] > item:
                    items[place] = items[place - gap]
                    place -= gap
                items[place] = item
