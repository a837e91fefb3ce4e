"""Community-based centrality (Zhao, Wang, Zhang and Zhu 2015)."""

from mec_experiments.communities.partition import Partition
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def community_based(
    network: Network, partition: Partition, *, weighted: bool | None = None
) -> Floats:
    """The sum, over u's out-neighbours, of their module's share of the nodes.

    If `weighted`, each neighbour counts its link's weight.
    """
    sizes = partition.sizes[partition.modules].astype(float)
    terms = sizes[network.targets] * network.weighted_if(weighted).arc_weights
    return finite(sum_by(network.sources, terms, network.nodes)) / network.nodes
