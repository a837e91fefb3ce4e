"""Removal by present degree (Holme, Kim, Yoon and Han 2002)."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method
from mec_experiments.methods.heap import heap_of, pop_min, sift_down


@method(Cost(lambda size, **_: 1e-3 + 2e-7 * size.links), Role(faces="both", is_order=True))
def adaptive_degree(network: Network, *, seed: int) -> Floats:
    """Remove the node with most neighbours, and repeat on what is left.

    Nodes that are left without links tie for last. Ignores directions, self-loops and weights.
    """
    network = network.without_self_loops().undirected()
    order = hubs_of_core(network.offsets, network.targets, 1, tie_order(network, seed))
    return scores_from_order(network.nodes, order)


@kernel
def hubs_of_core(offsets: Ints, targets: Ints, least: int, ties: Ints) -> Ints:
    """Remove the hub of the core in which all have `least` neighbours, until that is empty."""
    nodes, degrees = len(ties), offsets[1:] - offsets[:-1]
    heap = heap_of(ties / nodes - degrees)  # the highest degree first, and then by `ties`
    out = degrees < least
    leaving = list(np.flatnonzero(out))  # out, but still counted in their neighbours' degrees
    order, count = np.empty(nodes, dtype=np.int64), 0
    for left in range(nodes, 0, -1):
        while leaving:
            u = leaving.pop()
            for v in targets[offsets[u] : offsets[u + 1]]:
                if not out[v]:
                    degrees[v] -= 1
                    heap.keys[v] = ties[v] / nodes - degrees[v]
                    sift_down(heap, v, left)
                    if degrees[v] < least:
                        out[v] = True
                        leaving.append(v)
        hub = heap.nodes[0]
        pop_min(heap, left)
        if not out[hub]:
            out[hub], order[count] = True, hub
            count += 1
            leaving.append(hub)
    return order[:count]
