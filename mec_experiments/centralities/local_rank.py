"""LocalRank (Chen, Lü, Shang, Zhang and Zhou 2012)."""

import numpy as np

from mec_experiments.centralities.shortest_paths import distance_sums, nearby_order
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Role, method, sum_by


@method(Cost(lambda size, **_: 2e-3 + 2e-6 * size.links, bytes_per_link=250), Role(faces="out"))
def local_rank(network: Network) -> Floats:
    """Count the nodes within two steps of each node, and sum that over neighbours twice.

    Steps follow link direction. Ignores self-loops and weights.
    """
    network = network.without_self_loops()
    order, ones = nearby_order(network), np.ones(network.nodes)
    scores = distance_sums(network.reverse, order, ones, np.arange(len(order)), np.ones((1, 2)))[0]
    for _ in range(2):
        scores = sum_by(network.sources, scores[network.targets], network.nodes)
    return np.asarray(scores)
