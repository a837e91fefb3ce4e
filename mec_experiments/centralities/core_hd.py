"""CoreHD (Zdeborová, Zhang and Zhou 2016)."""

import heapq
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.centralities.adaptive_degree import hubs_of_core
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Bools, Cost, Floats, Ints, Role, kernel, method


@method(
    Cost(lambda size, **_: 1e-3 + 2e-7 * size.links + 1e-6 * size.nodes),
    Role(faces="both", is_order=True),
)
def core_hd(network: Network, *, seed: int) -> Floats:
    """Remove the hub of the 2-core until no cycle is left, and then the largest tree's centre.

    No node is put back, which would need a size to aim for. Nodes that are left without links tie
    for last. Ignores directions, self-loops and weights.
    """
    network = network.without_self_loops().undirected()
    arcs, ties = (network.offsets, network.targets), tie_order(network, seed)
    cyclic, out = hubs_of_core(*arcs, 2, ties), np.zeros(network.nodes, dtype=np.bool_)
    out[cyclic] = True
    return scores_from_order(network.nodes, np.append(cyclic, _break_trees(*arcs, out, ties)))


class Tree(NamedTuple):
    """Room for one tree at a time, rooted where its search began."""

    members: Ints  # in breadth-first order
    parents: Ints
    subtree_sizes: Ints


@kernel
def _break_trees(offsets: Ints, targets: Ints, out: Bools, ties: Ints) -> Ints:
    """Remove the centre of the largest tree, until no tree has a link."""
    nodes = len(out)
    tree = Tree(np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.int64))
    order, count = np.empty(nodes, dtype=np.int64), 0
    heap = [(0, 0, 0)]  # of minus the size, the tie-breaker and the centre; this entry comes last
    roots, seen = np.arange(nodes), out.copy()
    while True:
        for root in roots:
            if not seen[root]:
                size, centre = _centre(offsets, targets, out, ties, root, tree)
                seen[tree.members[:size]] = True
                if size > 1:
                    heapq.heappush(heap, (-size, ties[centre], centre))
        minus_size, _, centre = heapq.heappop(heap)
        if minus_size == 0:
            return order[:count]
        order[count], out[centre] = centre, True
        count += 1
        # Each neighbour that is left is the root of a new tree.
        roots = targets[offsets[centre] : offsets[centre + 1]].astype(np.int64)
        seen[roots] = out[roots]


@kernel
def _centre(
    offsets: Ints, targets: Ints, out: Bools, ties: Ints, root: Any, tree: Tree
) -> tuple[int, int]:
    """Fill `tree` from the root. Returns its size, and the node that leaves no part over half."""
    members, parents, subtree_sizes = tree
    members[0], parents[root] = root, -1
    head, size = 0, 1
    while head < size:
        u = members[head]
        head += 1
        subtree_sizes[u] = 1
        for v in targets[offsets[u] : offsets[u + 1]]:
            if not out[v] and v != parents[u]:
                members[size], parents[v] = v, u
                size += 1
    for u in members[:size][::-1]:
        if 2 * subtree_sizes[u] >= size:
            # With exactly half below it, u and its parent are both centres.
            parent_wins = 2 * subtree_sizes[u] == size and ties[parents[u]] < ties[u]
            return size, parents[u] if parent_wins else u
        subtree_sizes[parents[u]] += subtree_sizes[u]
    return size, root
