"""Community hub-bridge (Ghalmane, El Hassouni and Cherifi 2019)."""

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import inside_and_outside, neighbours_per_module
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def community_hub_bridge(
    network: Network,
    partition: Partition,
    *,
    weighted: bool | None = None,
    normalised: bool = False,
) -> Floats:
    """Module size times neighbours inside, plus other modules reached times neighbours outside.

    Neighbours are out-neighbours. If `weighted`, each counts its link's weight.

    If `normalised`, these are shares of all nodes, of the node's neighbours and of all modules, and
    its own module counts among those reached. That is how the code of Rajeh et al. (2021) has it.
    """
    network = network.weighted_if(weighted)
    inside, outside = inside_and_outside(network, partition.modules)
    nodes, _ = neighbours_per_module(network, partition.modules)
    size, reached = partition.sizes[partition.modules], sum_by(nodes, None, network.nodes)
    if normalised:
        degree = finite(inside + outside)
        hub = size / network.nodes * share_of(inside, degree)
        return hub + reached / len(partition.sizes) * share_of(outside, degree)
    reached[inside > 0] -= 1
    return finite(size * inside + reached * outside)
