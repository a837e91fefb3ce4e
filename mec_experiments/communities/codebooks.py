"""A partition under a flow: how often each module's codebook uses each codeword."""

from dataclasses import dataclass, replace

import numpy as np

from mec_experiments.communities.flow import Flow, leaves, run_infomap
from mec_experiments.communities.partition import Partition
from mec_experiments.communities.walk import obstacle, plain_walk
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Cost, Floats, Ints, Size, method, sum_by


@dataclass(frozen=True, eq=False)
class Codebooks:
    """One codeword per node and module, with its visit rate, and each module's exit rate.

    A node has one codeword, except in a memory network, where it has one in each module that
    holds any of its states.
    """

    nodes: Ints
    modules: Ints
    rates: Floats
    exit_rates: Floats
    codelength: float

    def use_rates(self, exit_flow: bool, counted: Bools | bool = True) -> Floats:
        """Each module's visit rates, summed where `counted`, plus its exit rate on request."""
        visits = sum_by(self.modules, np.where(counted, self.rates, 0.0), len(self.exit_rates))
        return visits + self.exit_rates if exit_flow else visits


def _seconds(size: Size, **_: object) -> float:
    return 2e-3 + 6e-7 * size.links + 1e-6 * size.nodes


@method(Cost(_seconds, bytes_per_link=700))
def codebooks(network: Network, flow: Flow, partition: Partition) -> Codebooks:
    """The rates and the codelength. Infomap works them out where the flow is no plain walk."""
    if obstacle(network, flow):
        books = infomap_codebooks(network, flow, partition)
    else:
        walk, modules = plain_walk(network, flow), partition.modules.astype(np.int64)
        exits = walk.boundaries(modules)[1]
        books = Codebooks(
            np.arange(network.nodes), modules, walk.rates, exits, walk.codelength(modules)
        )
    hierarchical = partition.codelength
    return books if hierarchical is None else replace(books, codelength=hierarchical)


def infomap_codebooks(network: Network, flow: Flow, partition: Partition) -> Codebooks:
    """Have Infomap score the innermost modules, without searching."""
    nodes = np.arange(network.nodes) if flow.physical is None else flow.physical.astype(np.int64)
    modules = partition.state_modules
    if modules is None:
        modules = partition.modules[nodes]
    result = run_infomap(network, flow, modules, no_infomap=True, two_level=True)
    theirs, rates = leaves(result)
    exits = np.fromiter((module.data.exit_flow for module in result.leaf_modules()), np.float64)
    count = int(modules.max()) + 1
    exit_rates = np.zeros(count)
    # Infomap subtracts, which leaves a rounding error where nothing exits.
    exit_rates[modules] = np.where(exits > 1e-15, exits, 0.0)[theirs]
    pairs, pair = np.unique(nodes * count + modules, return_inverse=True)
    rates = sum_by(pair, rates, len(pairs))
    return Codebooks(pairs // count, pairs % count, rates, exit_rates, result.codelength)


@method(Cost(_seconds, bytes_per_link=700))
def visit_rates(network: Network, flow: Flow) -> Floats:
    """Each node's share of the walker's visits."""
    books = codebooks(network, flow, Partition(np.zeros(network.nodes, dtype=np.int64)))
    return sum_by(books.nodes, books.rates, network.nodes)
