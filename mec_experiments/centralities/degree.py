"""Degree centrality."""

from mec_experiments.arrays import Floats
from mec_experiments.methods import method
from mec_experiments.networks.network import Network


@method()
def degree(network: Network) -> Floats:
    """Degree over N - 1, as in networkx: in plus out if directed, and strength if weighted."""
    return network.degrees(weighted=True) / max(1, network.nodes - 1)
