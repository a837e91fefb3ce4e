"""Scores that were computed elsewhere."""

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, OnDriver, method
from mec_experiments.methods.parameters import InputPath, Text
from mec_experiments.reading.file import file_for
from mec_experiments.reading.item_tables import read_node_values


@method(OnDriver())
def from_file(
    network: Network, *, path: InputPath, column: Text | None = None, network_name: str
) -> Floats:
    """Read a table of node and score, or `<path>/<network>.*`. The highest score ranks first."""
    return read_node_values(network, file_for(path, network_name), "score", column)
