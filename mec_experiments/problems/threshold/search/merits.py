"""What guides a search where nodes have values. Its picks are still judged by the values alone.

A node's *merit* is what a greedy step takes its activation to be worth. None stands for 1 each.
"""

from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, sum_by
from mec_experiments.methods.kernels import inline_kernel
from mec_experiments.problems.threshold.model import needs

LINKS_AHEAD, DISCOUNT = 3, 0.5


def merits_to_try(network: Network, values: Floats | None) -> list[Floats | None]:
    """No one kind suits all networks.

    The values themselves come first. Then a node also gets credit for those that it helps to reach.
    Last, all nodes count alike, as a cascade may have to grow large before it meets any value.
    """
    if values is None:
        return [None]
    # Where no value is in sight, a larger cascade is still better.
    ahead = own = np.maximum(values, 1e-6 * values[values > 0].min()) / values.max()
    for _ in range(LINKS_AHEAD):
        ahead = own + DISCOUNT * _helped(network, ahead)
    return [own, ahead, None]


def pulls(network: Network, merits: Floats | None) -> Floats:
    """A node's own merit, and its share of those of its out-neighbours."""
    merits = np.ones(network.nodes) if merits is None else merits
    return merits + _helped(network, merits)


def _helped(network: Network, merits: Floats) -> Floats:
    shares = network.arc_weights / needs(network, np.ones(network.nodes))[network.targets]
    return sum_by(network.sources, shares * merits[network.targets], network.nodes)


@inline_kernel
def merit_of(merits: Floats | Bools | None, u: Any) -> Any:
    return 1.0 if merits is None else merits[u]


@inline_kernel
def summed(merits: Floats | Bools | None, nodes: Ints, first: int, last: int) -> float:
    """The merits of `nodes[first:last]`."""
    if merits is None:
        return float(last - first)
    total = 0.0
    for index in range(first, last):
        total += merits[nodes[index]]
    return total
