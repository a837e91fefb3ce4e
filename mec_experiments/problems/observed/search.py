"""Picks by the forecast, allowing for their overlap.

A node's expected influence is split among its links. If both ends of a link are picked, that link's
part is lost: the target's own adoptions no longer count, and what follows them is its own gain.
"""

from typing import Any

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, kernel, sum_by
from mec_experiments.methods.arrays import pair_keys, share_of
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.problems.observed.credit import causes_in, credits_of, worth_of
from mec_experiments.problems.observed.forecast import expected_influence

# A node's past credit tells as much about its split as the links do once it is this large.
CREDIT_TO_TRUST = 5.0
STEPS_OF_CHAINS = 10


def best_picks(
    network: Network,
    cascades: Cascades,
    constraints: Constraints,
    values: Floats | None,
    seed: int,
) -> Ints:
    """Greedy picks, best first. Under costs, the best of several ways to heed them."""
    network = network.without_self_loops()
    by_arc = network.with_weights(influence_by_arc(network, cascades, values)).matrix()
    alone, overlaps = by_arc.sum(axis=1), (by_arc + by_arc.T).tocsr()
    in_place = np.bincount(constraints.already, minlength=network.nodes)
    gains, prices = alone - overlaps @ in_place, constraints.prices(network)
    ties = 1e-12 * (alone.max() or 1.0) * (1 + tie_order(network, seed)) / network.nodes
    links = overlaps.indptr.astype(np.int64), overlaps.indices.astype(np.int64), overlaps.data
    limits = constraints.most, constraints.money_left(NONE)
    tries = [
        _greedy(*links, gains + ties, prices, cost_factors(prices, power), *limits)
        for power in constraints.cost_powers()
    ]
    picks: Ints = max(tries, key=lambda tried: tried[1])[0]
    return picks


def influence_by_arc(network: Network, cascades: Cascades, values: Floats | None) -> Floats:
    """The part of each node's expected influence that goes along each of its arcs."""
    sources, targets, nodes = network.sources, network.targets, network.nodes
    influence, past = expected_influence(network, cascades), _credit_by_arc(network, cascades)
    credit = sum_by(sources, past, nodes)
    activity = 0.5 + np.bincount(cascades.nodes, minlength=nodes)
    likely = share_of(activity + credit, sum_by(targets, None, nodes))[targets]
    split = past + CREDIT_TO_TRUST * likely / sum_by(sources, likely, nodes)[sources]
    split /= (credit + CREDIT_TO_TRUST)[sources]
    if values is None:
        return np.asarray(influence[sources] * split)
    # What goes into a node is worth the mean value of its own adoptions and of those that follow.
    own_share, mean_values = activity / (activity + credit), values
    for _ in range(STEPS_OF_CHAINS):
        onward = sum_by(sources, split * mean_values[targets], nodes)
        mean_values = own_share * values + (1 - own_share) * onward
    return np.asarray(influence[sources] * split * mean_values[targets])


def _credit_by_arc(network: Network, cascades: Cascades) -> Floats:
    causes, worth = causes_in(network, cascades), worth_of(cascades)
    shares = (worth + credits_of(causes, worth)) / np.maximum(causes.counts, 1)
    passed_on = np.repeat(shares, causes.counts)
    ends = cascades.nodes[causes.adoptions], np.repeat(cascades.nodes, causes.counts)
    arcs = np.searchsorted(pair_keys(network.sources, network.targets), pair_keys(*ends))
    return sum_by(arcs, passed_on, len(network.targets))


@kernel
def _greedy(
    offsets: Ints,
    neighbours: Ints,
    overlaps: Floats,
    gains: Floats,
    prices: Floats,
    factors: Floats,
    most: int,
    money: float,
) -> Any:
    """The picks and their summed gain. Gains only fall, so a key is renewed when it comes first."""
    heap, in_heap = heap_of(-gains * factors), len(gains)
    picks, count, total = np.empty(min(most, len(gains)), dtype=np.int64), 0, 0.0
    while in_heap and count < most:
        u = heap.nodes[0]
        if -gains[u] * factors[u] > heap.keys[u]:
            heap.keys[u] = -gains[u] * factors[u]
            sift_down(heap, u, in_heap)
            continue
        in_heap = pop_min(heap, in_heap)
        if factors[u] and prices[u] <= money and gains[u] > 0:
            picks[count], count = u, count + 1
            total, money = total + gains[u], money - prices[u]
            for place in range(offsets[u], offsets[u + 1]):
                gains[neighbours[place]] -= overlaps[place]
    return picks[:count], total
