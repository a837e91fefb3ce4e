"""Modular centrality (Ghalmane, El Hassouni, Cherifi and Cherifi 2019), built on degree."""

from typing import Literal

import numpy as np

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import inside_and_outside
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Floats, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.traits import weighted_on_request


@method(weighted_on_request("out"))
def modular_centrality(
    network: Network,
    partition: Partition,
    *,
    combination: Literal["weighted", "modulus"] = "weighted",
    weighted: bool | None = None,
) -> Floats:
    """(1 - μ) × neighbours inside + μ × those outside, where μ is that share in the whole module.

    The `modulus` is the length of the pair instead. Neighbours are out-neighbours. With the key
    `weighted`, each counts its link's weight.
    """
    modules = partition.modules
    inside, outside = inside_and_outside(network.weighted_if(weighted), modules)
    if combination == "modulus":
        # Squares of weights can overflow. Those of counts cannot, and keep their ties exact.
        return finite(np.hypot(inside, outside) if weighted else np.sqrt(inside**2 + outside**2))
    mixing = share_of(sum_by(modules, outside, 0), finite(sum_by(modules, inside + outside, 0)))
    return np.asarray((1 - mixing[modules]) * inside + mixing[modules] * outside)
