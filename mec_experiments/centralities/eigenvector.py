"""Eigenvector centrality (Bonacich 1972)."""

import numpy as np

from mec_experiments.centralities.leading_vector import leading_vector
from mec_experiments.centralities.walks import cyclic_part, inward_matrix, longest_walks
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Role, method


@method(Cost(lambda size, **_: 0.02 + 5e-6 * size.links), Role(uses_weights=True, faces="in"))
def eigenvector(network: Network) -> Floats:
    """In proportion to the sum over in-neighbours, with length 1, as in networkx. Uses weights.

    Without any cycle it is the limit of networkx's steps: the ends of the longest paths.
    """
    matrix = inward_matrix(network)
    if cyclic_part(matrix).nnz:
        vector = leading_vector(matrix, not network.directed)
    else:
        vector = longest_walks(matrix)
    return np.asarray(vector / np.sqrt((vector**2).sum()))
