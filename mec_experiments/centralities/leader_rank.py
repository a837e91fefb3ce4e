"""LeaderRank (Lü, Zhang, Yeung and Zhou 2011)."""

import numpy as np

from mec_experiments.centralities.walks import walk_sums
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Role, method


@method(Cost(lambda size, **_: 5e-3 + 1e-6 * size.links), Role(faces="in"))
def leader_rank(network: Network) -> Floats:
    """A walker's visit rates with a ground node that is linked to all, whose rate is shared out.

    They add up to N. On an undirected network they follow degree. Ignores self-loops and weights.
    """
    network, nodes = network.without_self_loops(), network.nodes
    visits = out_links = np.diff(network.offsets) + 1.0
    if network.directed:
        # One walker leaves the ground node for each node. Count their visits until they are back.
        steps = network.reverse.matrix()
        steps.data = 1 / out_links[steps.indices]
        sums = walk_sums(steps)
        assert sums is not None  # some of the walkers leave at every step
        visits = sums
    return np.asarray((visits + 1) * nodes / (visits.sum() + nodes))
