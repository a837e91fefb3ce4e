"""The participation coefficient (Guimerà and Amaral 2005)."""

import numpy as np

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import neighbours_per_module
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def participation(
    network: Network, partition: Partition, *, weighted: bool | None = None
) -> Floats:
    """1 - Σ (k_m / k)² over the modules m of u's k out-neighbours, and 0 with none.

    If `weighted`, k_m and k are sums of weights (Rubinov and Sporns 2010).
    """
    nodes, links = neighbours_per_module(
        network.weighted_if(weighted).rescaled(), partition.modules
    )
    # In a unit that puts k near 1 no square overflows, and a power of two changes no digit.
    totals, exponents = np.frexp(sum_by(nodes, links, network.nodes))
    same = sum_by(nodes, np.ldexp(links, -exponents[nodes]) ** 2, network.nodes)
    return share_of(totals**2 - same, totals**2)
