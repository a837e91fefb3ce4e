"""A threshold for each node, read or drawn."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, OnDriver, derive_seed, method
from mec_experiments.reading.node_values import file_for, read_node_values


@method(OnDriver())
def thresholds_from_file(network: Network, *, path: str, network_name: str) -> Floats:
    """Read a table of node and threshold."""
    return read_node_values(network, file_for(path, network_name), "threshold", low=0, high=1)


@method()
def draw_thresholds(
    network: Network, *, distribution: str, shape: list[float], seed: int
) -> Floats:
    """Draw each node's threshold. All rankings meet the same draw."""
    generator = np.random.default_rng(derive_seed(seed, "thresholds"))
    return np.asarray(getattr(generator, distribution)(*shape, size=network.nodes))
