"""Community hub-bridge (Ghalmane, El Hassouni and Cherifi 2019)."""

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import inside_and_outside, neighbours_per_module
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def community_hub_bridge(
    network: Network, partition: Partition, *, weighted: bool | None = None
) -> Floats:
    """Module size times neighbours inside, plus other modules reached times neighbours outside.

    Neighbours are out-neighbours. If `weighted`, each counts its link's weight.
    """
    network = network.weighted_if(weighted)
    inside, outside = inside_and_outside(network, partition.modules)
    nodes, _ = neighbours_per_module(network, partition.modules)
    others_reached = sum_by(nodes, None, network.nodes)
    others_reached[inside > 0] -= 1
    return finite(partition.sizes[partition.modules] * inside + others_reached * outside)
