"""Mixed degree decomposition (Zeng and Zhang 2013)."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method
from mec_experiments.methods.heap import heap_of, pop_min, sift_up
from mec_experiments.methods.parameters import Share


@method(Cost(lambda size, **_: 1e-3 + 2e-7 * size.links), Role(faces="both"))
def mixed_degree(network: Network, *, exhausted: Share = 0.7) -> Floats:
    """Peel as for core numbers, where a link to a node that is gone still counts `exhausted`.

    0 gives the core number and 1 the degree. Ignores directions, self-loops and weights.
    """
    network = network.without_self_loops().undirected()
    return _peel(network.offsets, network.targets, float(exhausted))


@kernel
def _peel(offsets: Ints, targets: Ints, exhausted: float) -> Floats:
    degrees = offsets[1:] - offsets[:-1]
    heap = heap_of(degrees.astype(np.float64))  # the keys are the mixed degrees
    removed_neighbours = np.zeros(len(degrees))
    shells, level = np.full(len(degrees), -1.0), 0.0
    for left in range(len(degrees), 0, -1):
        u = heap.nodes[0]
        shells[u] = level = max(level, heap.keys[u])
        pop_min(heap, left)
        for v in targets[offsets[u] : offsets[u + 1]]:
            if shells[v] < 0:
                removed_neighbours[v] += 1
                heap.keys[v] = degrees[v] - (1 - exhausted) * removed_neighbours[v]
                sift_up(heap, v)
    return shells
