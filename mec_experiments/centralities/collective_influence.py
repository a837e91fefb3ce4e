"""Collective influence (Morone and Makse 2015)."""

import heapq
from typing import Literal

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method

ROLE = Role(
    faces="both",
    is_order=lambda adaptive, **_: adaptive is True,
    keys_for_scores=lambda adaptive, **_: {"adaptive": False} if adaptive == "auto" else {},
)


@method(Cost(lambda size, **_: 1e-3 + 3e-6 * size.links), ROLE)
def collective_influence(
    network: Network,
    *,
    radius: Literal[1, 2] = 2,
    adaptive: Literal[True, False, "auto"] = "auto",
    seed: int,
) -> Floats:
    """(k_u - 1) Σ (k_v - 1) over the v at distance `radius`.

    If `adaptive`, remove the node with the largest, and repeat on what is left. Degree breaks ties,
    and nodes that are left without links tie for last. "auto" does so too, but a sweep then takes
    the score itself for metrics that need scores. Ignores directions, self-loops and weights.
    """
    network = network.without_self_loops().undirected()
    if not adaptive:
        return _before_removal(network.offsets, network.targets, radius)
    order = _remove(network.offsets, network.targets, radius, tie_order(network, seed))
    return scores_from_order(network.nodes, order)


@kernel
def _before_removal(offsets: Ints, targets: Ints, radius: int) -> Floats:
    degrees = offsets[1:] - offsets[:-1]
    seen, scores = np.zeros(len(degrees), dtype=np.int64), np.zeros(len(degrees))
    for u in range(len(degrees)):
        if degrees[u] > 1:
            frontier = _frontier(offsets, targets, degrees, u, radius, seen, u + 1)
            scores[u] = (degrees[u] - 1.0) * frontier
    return scores


@kernel
def _remove(offsets: Ints, targets: Ints, radius: int, ties: Ints) -> Ints:
    """Up to radius 2 no removal raises a value, so only the top of the heap needs a fresh look."""
    degrees = offsets[1:] - offsets[:-1]  # 0 once removed
    seen, looks = np.zeros(len(ties), dtype=np.int64), 0
    heap = [(-np.inf, -degrees[u], ties[u], u) for u in range(len(ties))]
    heapq.heapify(heap)
    order, count = np.empty(len(ties), dtype=np.int64), 0
    while heap:
        entry = heapq.heappop(heap)
        _, _, tie, u = entry
        looks += 1
        if degrees[u] == 0:
            continue
        frontier = _frontier(offsets, targets, degrees, u, radius, seen, looks)
        influence = (degrees[u] - 1.0) * frontier
        fresh = (-influence, -degrees[u], tie, u)
        if fresh != entry:
            heapq.heappush(heap, fresh)
            continue
        order[count], degrees[u] = u, 0
        count += 1
        for v in targets[offsets[u] : offsets[u + 1]]:
            degrees[v] = max(0, degrees[v] - 1)
    return order[:count]


@kernel
def _frontier(
    offsets: Ints, targets: Ints, degrees: Ints, u: int, radius: int, seen: Ints, look: int
) -> int:
    """Σ (k_v - 1) over the v at distance `radius`. Those met get `look` in `seen`."""
    near, far = 0, 0
    seen[u] = look
    neighbours = targets[offsets[u] : offsets[u + 1]]
    for v in neighbours:
        near += max(0, degrees[v] - 1)
        seen[v] = look
    if radius == 1 or degrees[u] == 1:
        return near
    for v in neighbours:
        if degrees[v]:
            for w in targets[offsets[v] : offsets[v + 1]]:
                far += max(0, degrees[w] - 1) * (seen[w] != look)  # a branch would be erratic
                seen[w] = look
    return far
