"""Scores that were computed elsewhere."""

from mec_experiments.arrays import Floats
from mec_experiments.methods import method
from mec_experiments.networks.network import Network
from mec_experiments.networks.node_values import file_for, read_node_values
from mec_experiments.parameters import InputPath, Text


@method(on_driver=True)
def from_file(
    network: Network, *, path: InputPath, column: Text | None = None, network_name: str
) -> Floats:
    """Read a table of node and score, or `<path>/<network>.*`. The highest score ranks first."""
    return read_node_values(network, file_for(path, network_name), "score", column)
