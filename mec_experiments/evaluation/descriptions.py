"""The rows that describe a network, a partition, and what rewiring does to both."""

from typing import Any

import numpy as np

from mec_experiments.communities.codebooks import Codebooks
from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.communities.quality import effective_number, mixing, module_totals
from mec_experiments.data.dataset import Planted
from mec_experiments.data.network import Network, epidemic_threshold
from mec_experiments.evaluation.agreement import kendall_tau
from mec_experiments.evaluation.ranking import tiers_of
from mec_experiments.methods import Cost, Floats, OnDriver, method

Row = dict[str, Any]


@method(OnDriver())
def describe_network(network: Network, planted: Planted | None) -> Row:
    """Sizes and degrees. As in the paper's table, the threshold comes from total degree."""
    degrees = network.degrees()
    return {
        "nodes": network.nodes,
        "links": network.links,
        "directed": network.directed,
        "mean_degree": float(degrees.mean()),
        "epidemic_threshold": epidemic_threshold(degrees),
        "weighted": network.weights is not None,
        "planted_mixing": None if planted is None else mixing(network, planted.modules),
    }


@method()
def describe_partition(network: Network, partition: Partition, codebooks: Codebooks) -> Row:
    """Module counts, mixing and both quality functions."""
    return {
        **_shape(network, partition),
        "codelength": codebooks.codelength,
        "modularity": module_totals(network, partition.modules).modularity,
    }


@method()
def planted_partition(planted: Planted) -> Partition:
    """The modules that the generator planted."""
    return Partition(number_modules(planted.modules))


@method(Cost(lambda size, **_: 0.01 + 1e-5 * size.nodes))
def describe_rewiring(
    network: Network,
    network_before: Network,
    scores: Floats,
    scores_before: Floats,
    partition: Partition | None = None,
    partition_before: Partition | None = None,
) -> Row:
    """Compare the scores and modules of a rewired network with those before."""
    from sklearn.metrics import adjusted_mutual_info_score

    row: Row = {"kendall_tau": kendall_tau(tiers_of(scores_before), tiers_of(scores))}
    links, before = network.link_list(), network_before.link_list()
    new, old = (ends[0].astype(np.int64) << 32 | ends[1] for ends in (links, before))
    row["changed"] = len(np.setdiff1d(new, old, assume_unique=True)) / network.links
    if partition is not None:
        row |= _shape(network, partition)
    if partition is not None and partition_before is not None:
        row["ami"] = float(adjusted_mutual_info_score(partition_before.modules, partition.modules))
    return row


def _shape(network: Network, partition: Partition) -> Row:
    states = partition.state_modules
    sizes = partition.sizes if states is None else np.bincount(states)
    return {
        "modules": len(sizes),
        "effective_modules": effective_number(sizes),
        "mixing": mixing(network, partition.modules),
    }
