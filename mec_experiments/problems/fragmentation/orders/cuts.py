"""Sets of nodes to start from: those whose removal parts groups."""

import numpy as np

from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.methods.random_draws import STEP, stream, uniform


@kernel
def cover(offsets: Ints, targets: Ints, groups: Ints, ties: Floats) -> Ints:
    """Take the node with most links to other groups, while there are any. `ties` are 0 to 0.9."""
    keys, taken = -ties, np.zeros(len(groups), dtype=np.bool_)
    for u in range(len(groups)):
        for v in targets[offsets[u] : offsets[u + 1]]:
            if groups[v] != groups[u]:
                keys[u] -= 1
    heap, left = heap_of(keys), len(groups)
    order = np.empty(len(groups), dtype=np.int32)
    while left:
        u = heap.nodes[0]
        if keys[u] > -0.99:  # only its tie-breaker is left
            break
        order[len(groups) - left], taken[u] = u, True
        left = pop_min(heap, left)
        for v in targets[offsets[u] : offsets[u + 1]]:
            if not taken[v] and groups[v] != groups[u]:
                keys[v] += 1
                sift_down(heap, v, left)
    return order[: len(groups) - left]


@kernel
def tightened(
    offsets: Ints, targets: Ints, groups: Ints, price: float, effort: int, seed: int
) -> Ints:
    """Anneal a cut, whose nodes have the group -1, for its size plus price × Σ (group size)².

    A node of the cut joins a neighbour's group, and its neighbours in other groups take its place.
    It ends once about `effort` arcs are read.
    """
    cut, sizes = np.empty(len(groups), dtype=np.int32), np.zeros(groups.max() + 1)
    count, state = 0, stream(seed, 0)
    for u, group in enumerate(groups):
        if group < 0:
            cut[count] = u
            count += 1
        else:
            sizes[group] += 1
    left = effort
    while left > 0 and count:
        state += STEP
        place = int(uniform(state) * count)
        u = cut[place]
        neighbours = targets[offsets[u] : offsets[u + 1]]
        joined = groups[neighbours[int(uniform(~state) * len(neighbours))]]
        left -= 8  # a draw costs about as much as reading that many arcs
        if joined < 0:
            continue
        state += STEP
        # Metropolis: what the move saves, plus the rise in cost that the temperature allows.
        allowance = 1 - price * (2 * sizes[joined] + 1)
        allowance -= (0.1 + 0.25 * left / effort) * np.log(uniform(state))
        for v in neighbours:
            left -= 1
            if groups[v] >= 0 and groups[v] != joined:
                allowance -= max(0.1, 1 - price * (2 * sizes[groups[v]] - 1))
                if allowance < 0:
                    break
        if allowance < 0:
            continue
        count -= 1
        cut[place] = cut[count]
        groups[u] = joined
        sizes[joined] += 1
        for v in neighbours:
            if groups[v] >= 0 and groups[v] != joined:
                sizes[groups[v]] -= 1
                groups[v], cut[count] = -1, v
                count += 1
    return cut[:count]
