"""Numbers that describe a partition, and how each node's out-links are spread over its modules."""

from dataclasses import dataclass

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, sum_by
from mec_experiments.methods.arrays import pair_keys, starts_of_runs


def effective_number(counts: Ints) -> float:
    """2 to the entropy of the shares: how many equal groups would have that entropy."""
    shares = counts[counts > 0] / counts.sum()
    return float(2 ** -(shares * np.log2(shares)).sum())


def mixing(network: Network, modules: Ints) -> float:
    """The share of links between modules. Weights play no part."""
    sources, targets, _ = network.link_list()
    return float(np.mean(modules[sources] != modules[targets]))


def inside_and_outside(network: Network, modules: Ints) -> tuple[Floats, Floats]:
    """Each node's links into its own module, and those that lead elsewhere, by weight if any."""
    same, weights = modules[network.sources] == modules[network.targets], network.arc_weights
    inside = sum_by(network.sources, weights * same, network.nodes)
    return inside, sum_by(network.sources, weights * ~same, network.nodes)


def neighbours_per_module(network: Network, modules: Ints) -> tuple[Ints, Floats]:
    """For each node and each module that it reaches: the node, and its links into that module."""
    pairs = pair_keys(network.sources, modules[network.targets])
    order = np.argsort(pairs, kind="stable")
    is_first = starts_of_runs(pairs[order])
    links = sum_by(np.cumsum(is_first) - 1, network.arc_weights[order], 0)
    return pairs[order[is_first]] >> 32, links


def modularity_weights(network: Network) -> Floats:
    """Arc weights under which the directed formula gives the undirected modularity too."""
    if network.directed:
        return network.arc_weights
    return np.where(network.sources == network.targets, 2.0, 1.0) * network.arc_weights


@dataclass(frozen=True)
class ModuleTotals:
    """The sums of weights that modularity is made of, in a unit near the largest weight."""

    total: float
    inside: float
    leaving: Floats
    entering: Floats

    @property
    def modularity(self) -> float:
        expected = float((self.leaving * self.entering).sum())
        return self.inside / self.total - expected / self.total**2 if self.total else 0.0


def module_totals(network: Network, modules: Ints) -> ModuleTotals:
    """Sum the weight of all arcs, of those inside modules, and of each module's tails and heads."""
    weights, count = modularity_weights(network.rescaled(0)), int(modules.max()) + 1
    tails, heads = modules[network.sources], modules[network.targets]
    return ModuleTotals(
        float(weights.sum()),
        float(weights[tails == heads].sum()),
        sum_by(tails, weights, count),
        sum_by(heads, weights, count),
    )
