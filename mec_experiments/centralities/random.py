"""A random order: what a ranking has to beat."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import label_hashes
from mec_experiments.methods import Floats, derive_seed, method


@method()
def random(network: Network, *, seed: int) -> Floats:
    """A uniform number from 0 to 1 for each node, which follows from its label and the seed.

    That is the network's own seed, so two networks get unrelated orders.
    """
    return np.asarray(label_hashes(network.labels, derive_seed(seed, "random")) * 2.0**-64)
