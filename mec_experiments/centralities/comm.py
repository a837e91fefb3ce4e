"""Comm centrality (Gupta, Singh and Cherifi 2016), as Rajeh et al. (2021) state it."""

import numpy as np

from mec_experiments.arrays import Floats, Ints, sum_by
from mec_experiments.communities.neighbourhoods import inside_and_outside
from mec_experiments.communities.partition import Partition
from mec_experiments.methods import method
from mec_experiments.networks.network import Network
from mec_experiments.parameters import Positive


@method()
def comm(network: Network, partition: Partition, *, r: Positive = 1.0) -> Floats:
    """(1 + μ) r k_in / max k_in + (1 - μ) (r k_out / max k_out)², within u's module.

    k_in and k_out count out-neighbours inside and outside, and μ is the module's mean of
    k_out / k. A quotient 0 / 0 counts as 0. Ignores weights.
    """
    modules, sizes = partition.modules, partition.sizes
    inside, outside = inside_and_outside(network, modules)
    shares = outside / np.maximum(inside + outside, 1)
    mixing = sum_by(modules, shares, len(sizes))[modules] / sizes[modules]
    hub, bridge = (r * _of_largest(counts, modules) for counts in (inside, outside))
    return np.asarray((1 + mixing) * hub + (1 - mixing) * bridge**2)


def _of_largest(counts: Floats, modules: Ints) -> Floats:
    largest = np.ones(modules.max() + 1)
    np.maximum.at(largest, modules, counts)
    return counts / largest[modules]
