"""Comm centrality (Gupta, Singh and Cherifi 2016), as Rajeh et al. (2021) state it."""

import numpy as np

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import inside_and_outside
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, Ints, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.parameters import Positive
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def comm(
    network: Network,
    partition: Partition,
    *,
    r: Positive | None = None,
    weighted: bool | None = None,
) -> Floats:
    """(1 + μ) r k_in / max k_in + (1 - μ) (r k_out / max k_out)², within u's module.

    k_in and k_out count out-neighbours inside and outside, and μ is the module's mean of
    k_out / k. r is the module's max k_in, as Gupta et al. suggest, unless it is given. A quotient
    0 / 0 counts as 0.

    If `weighted`, they are sums of weights. Only one of the terms is squared, so the unit of the
    weights then matters, unless r is given.
    """
    modules, sizes = partition.modules, partition.sizes
    inside, outside = inside_and_outside(network.weighted_if(weighted), modules)
    shares = share_of(outside, inside + outside)
    mixing = sum_by(modules, shares, len(sizes))[modules] / sizes[modules]
    scale = _largest(inside, modules) if r is None else r
    hub, bridge = (scale * share_of(k, _largest(k, modules)) for k in (inside, outside))
    return finite((1 + mixing) * hub + (1 - mixing) * bridge**2)


def _largest(counts: Floats, modules: Ints) -> Floats:
    largest = np.zeros(modules.max() + 1)
    np.maximum.at(largest, modules, counts)
    return largest[modules]
