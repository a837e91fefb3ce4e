"""K-shell with community (Luo et al. 2016), as Rajeh et al. (2021) state it."""

from mec_experiments.centralities.k_core import k_core
from mec_experiments.communities.partition import Partition
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, method
from mec_experiments.methods.parameters import Share
from mec_experiments.methods.traits import weighted_on_request


@method(
    Cost(lambda size, **_: 1e-3 + 6e-7 * size.links, bytes_per_link=300),
    weighted_on_request("both"),
)
def community_k_shell(
    network: Network, partition: Partition, *, alpha: Share = 0.5, weighted: bool | None = None
) -> Floats:
    """α times u's core number on the links inside modules, plus 1 - α times that on the others.

    If `weighted`, the cores are s-cores.
    """
    inside = partition.modules[network.sources] == partition.modules[network.targets]
    within = k_core(network.keep_arcs(inside), weighted=weighted)
    between = k_core(network.keep_arcs(~inside), weighted=weighted)
    return alpha * within + (1 - alpha) * between
