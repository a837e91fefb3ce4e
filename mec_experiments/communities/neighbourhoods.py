"""How each node's out-links are spread over the modules. A link counts its weight, or else 1."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, sum_by
from mec_experiments.methods.arrays import starts_of_runs


def inside_and_outside(network: Network, modules: Ints) -> tuple[Floats, Floats]:
    """Each node's links into its own module, and those that lead elsewhere."""
    same, weights = modules[network.sources] == modules[network.targets], network.arc_weights
    inside = sum_by(network.sources, weights * same, network.nodes)
    return inside, sum_by(network.sources, weights * ~same, network.nodes)


def neighbours_per_module(network: Network, modules: Ints) -> tuple[Ints, Floats]:
    """For each node and each module that it reaches: the node, and its links into that module."""
    pairs = network.sources.astype(np.int64) << 32 | modules[network.targets]
    order = np.argsort(pairs, kind="stable")
    is_first = starts_of_runs(pairs[order])
    links = sum_by(np.cumsum(is_first) - 1, network.arc_weights[order], 0)
    return pairs[order[is_first]] >> 32, links
