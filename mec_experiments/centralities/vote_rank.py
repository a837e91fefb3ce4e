"""VoteRank (Zhang, Chen, Dong and Zhao 2016), and WVoteRank (Sun, Chen, He and Ch'ng 2019)."""

import heapq
from dataclasses import replace

import numpy as np

from mec_experiments.data.network import Network, finite
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Cost, Floats, Ints, kernel, method
from mec_experiments.methods.traits import weighted_on_request

ROUNDING = 1e-12  # an ability under this is used up


@method(
    Cost(lambda size, **_: 1e-3 + 3e-7 * size.links + 3e-6 * size.nodes),
    replace(weighted_on_request("out"), is_order=True),
)
def vote_rank(network: Network, *, weighted: bool | None = None, seed: int) -> Floats:
    """Elect the node with most votes from its out-neighbours, weaken those by 1 / <k>, and repeat.

    It is networkx's rule, which takes O(links) per node elected. Nodes without a vote tie for last.
    Ignores self-loops.

    If `weighted`, a vote counts its link's weight, a node's sum is multiplied by its number of
    neighbours, and voters are weakened by 1 / <strength>. So the unit of the weights matters.
    """
    network = network.weighted_if(weighted).without_self_loops()
    if network.weights is not None and network.links:
        loss = network.nodes / float(finite(network.weights.sum()))
        links = network.offsets, network.targets, network.rescaled().arc_weights
        order = _elect_by_weight(*links, loss, tie_order(network, seed))
        return scores_from_order(network.nodes, order)
    arcs = network.offsets, network.targets, network.reverse.offsets, network.reverse.targets
    return scores_from_order(network.nodes, _elect(*arcs, tie_order(network, seed)))


@kernel
def _elect(offsets: Ints, targets: Ints, in_offsets: Ints, sources: Ints, ties: Ints) -> Ints:
    """A whole vote counts as many units as there are arcs, so that all sums are exact."""
    nodes = len(ties)
    abilities = np.full(nodes, len(targets))
    votes = (offsets[1:] - offsets[:-1]) * len(targets)
    heap = [(-votes[u], ties[u], u) for u in range(nodes)]
    heapq.heapify(heap)
    order, count = np.empty(nodes, dtype=np.int64), 0
    while heap:
        minus_votes, tie, u = heapq.heappop(heap)
        if minus_votes >= 0:
            break
        if -minus_votes != votes[u]:  # votes only fall, so an entry is updated when it comes first
            heapq.heappush(heap, (-votes[u], tie, u))
            continue
        order[count] = u
        count += 1
        # Its voters are weakened, and in one last turn u loses all its ability to vote.
        for arc in range(offsets[u], offsets[u + 1] + 1):
            voter = u if arc == offsets[u + 1] else targets[arc]
            loss = abilities[u] if voter == u else min(nodes, abilities[voter])
            abilities[voter] -= loss
            if loss:
                for candidate in sources[in_offsets[voter] : in_offsets[voter + 1]]:
                    votes[candidate] -= loss
    return order[:count]


@kernel
def _elect_by_weight(
    offsets: Ints, targets: Ints, weights: Floats, loss: float, ties: Ints
) -> Ints:
    """The source ranks by the root of the score, which gives the same order.

    Scores only fall, so one is summed anew when it comes first. Subtracting would lose digits.
    """
    abilities, times_weakened = np.ones(len(ties)), np.zeros(len(ties))
    heap = [(-np.inf, ties[u], u) for u in range(len(ties))]
    heapq.heapify(heap)
    order, count = np.empty(len(ties), dtype=np.int64), 0
    while heap:
        minus_score, tie, u = heapq.heappop(heap)
        votes = 0.0
        for arc in range(offsets[u], offsets[u + 1]):
            votes += abilities[targets[arc]] * weights[arc]
        score = (offsets[u + 1] - offsets[u]) * votes
        if score == 0:
            continue
        if score != -minus_score:
            heapq.heappush(heap, (-score, tie, u))
            continue
        order[count], abilities[u] = u, 0.0
        count += 1
        for voter in targets[offsets[u] : offsets[u + 1]]:
            times_weakened[voter] += 1
            left = 1 - times_weakened[voter] * loss
            abilities[voter] = min(abilities[voter], left if left > ROUNDING else 0.0)
    return order[:count]
