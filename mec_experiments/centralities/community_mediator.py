"""Community-based mediator (Tulu, Hou and Younas 2018)."""

from typing import Literal

import numpy as np

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import inside_and_outside, neighbours_per_module
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def community_mediator(
    network: Network,
    partition: Partition,
    *,
    entropy: Literal["inside_outside", "modules"] = "inside_outside",
    weighted: bool | None = None,
) -> Floats:
    """The entropy in bits of how u's k out-neighbours are spread, times k / Σ k.

    With `inside_outside` there are two groups, u's module and all the rest, as in the code of Rajeh
    et al. (2021). With `modules` each module is a group, as Shvydun (2025) states the original.
    If `weighted`, each neighbour counts its link's weight.
    """
    network = network.weighted_if(weighted).rescaled()
    if entropy == "modules":
        nodes, in_group = neighbours_per_module(network, partition.modules)
    else:
        nodes = np.tile(np.arange(network.nodes), 2)
        in_group = np.concatenate(inside_and_outside(network, partition.modules))
    nodes, in_group = nodes[in_group > 0], in_group[in_group > 0]
    degrees = sum_by(nodes, in_group, network.nodes)
    surprise = np.log2(np.minimum(degrees[nodes] / in_group, np.finfo(float).max))
    return np.asarray(sum_by(nodes, in_group * surprise, network.nodes) / (degrees.sum() or 1))
