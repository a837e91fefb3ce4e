"""The H-index of a node (Korn, Schubert and Telcs 2009; Lü, Zhou, Zhang and Stanley 2016)."""

import numpy as np

from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Cost, Floats, Ints, kernel, method, sum_by
from mec_experiments.methods.traits import weighted_on_request


@method(Cost(lambda size, **_: 1e-3 + 3e-7 * size.links), weighted_on_request("out"))
def h_index(network: Network, *, weighted: bool | None = None) -> Floats:
    """The largest h for which h neighbours each have h neighbours or more.

    If `weighted`, it is the largest h for which the links to neighbours of strength h or more weigh
    h or more. Repeating that leads to the s-core, as repeating the plain index leads to the k-core.
    Neighbours are out-neighbours. Ignores self-loops.
    """
    network = network.weighted_if(weighted).without_self_loops()
    strengths = finite(sum_by(network.sources, network.weights, network.nodes))[network.targets]
    strongest_first = np.lexsort((-strengths, network.sources))
    weights = network.arc_weights[strongest_first]
    return _indices(network.offsets, weights, strengths[strongest_first])


@kernel
def _indices(offsets: Ints, weights: Floats, strengths: Floats) -> Floats:
    """Each arc has its weight and its target's strength, which falls along a node's arcs."""
    indices = np.zeros(len(offsets) - 1)
    for u in range(len(indices)):
        weight_so_far = 0.0
        for arc in range(offsets[u], offsets[u + 1]):
            weight_so_far += weights[arc]
            indices[u] = max(indices[u], min(weight_so_far, strengths[arc]))
    return indices
