"""Degree discount (Chen, Wang and Yang 2009)."""

import heapq
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method
from mec_experiments.methods.parameters import Share


@method(
    Cost(lambda size, **_: 1e-3 + 5e-7 * size.links + 1e-6 * size.nodes),
    Role(faces="out", is_order=True),
)
def degree_discount(network: Network, *, probability: Share = 0.01, seed: int) -> Floats:
    """Pick the node with the largest d - 2t - (d - t) t p, and repeat.

    d is its out-degree and t the number of its in-neighbours that were picked. p is the source's
    0.01 unless it is given. Ignores self-loops and weights.
    """
    network = network.without_self_loops()
    order = _pick(network.offsets, network.targets, probability, tie_order(network, seed))
    return scores_from_order(network.nodes, order)


@kernel
def _pick(offsets: Ints, targets: Ints, probability: float, ties: Ints) -> Ints:
    degrees = offsets[1:] - offsets[:-1]
    picked = np.zeros(len(ties), dtype=np.int64)  # in-neighbours picked; -1 once picked itself
    heap: list[Any] = [(-1.0 * degrees[u], ties[u], u, 0) for u in range(len(ties))]
    heapq.heapify(heap)
    order, count = np.empty(len(ties), dtype=np.int64), 0
    while count < len(ties):
        _, _, u, picked_when_pushed = heapq.heappop(heap)
        if picked[u] != picked_when_pushed:  # a newer entry has replaced this one
            continue
        order[count], picked[u] = u, -1
        count += 1
        for v in targets[offsets[u] : offsets[u + 1]]:
            if picked[v] >= 0:
                picked[v] += 1
                d, t = degrees[v], picked[v]
                heapq.heappush(
                    heap, ((d - t) * t * probability - (d - 2 * t), ties[v], np.int64(v), t)
                )
    return order
