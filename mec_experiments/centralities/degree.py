"""Degree centrality, and its two halves on a directed network."""

import numpy as np

from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, Role, method, sum_by


@method(Role(uses_weights=True, faces="both"))
def degree(network: Network) -> Floats:
    """Degree over N - 1, as in networkx: in plus out if directed, and strength if weighted."""
    with np.errstate(over="ignore"):
        return _normalised(network.degrees(weighted=True))


@method(Role(uses_weights=True, faces="out", if_undirected=degree))
def out_degree(network: Network) -> Floats:
    """The same for the links that leave a node. On an undirected network it is degree."""
    if not network.directed:
        return degree(network)
    return _normalised(sum_by(network.sources, network.weights, network.nodes))


@method(Role(uses_weights=True, faces="in", if_undirected=degree))
def in_degree(network: Network) -> Floats:
    """The same for the links that enter a node. On an undirected network it is degree."""
    if not network.directed:
        return degree(network)
    return _normalised(sum_by(network.targets, network.weights, network.nodes))


def _normalised(strengths: Floats) -> Floats:
    return finite(strengths) / max(1, len(strengths) - 1)
