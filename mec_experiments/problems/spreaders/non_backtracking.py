"""Counting the walks that an outbreak could take (after Radicchi and Castellano 2016)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Role, method, sum_by
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.spreading.contagion import contagion_of, uses_weights
from mec_experiments.spreading.transmission import TRANSMISSION_KEY, Transmission, all_chances


@method(
    Cost(lambda size, steps, **_: 1e-3 + (2e-7 + 3e-8 * steps) * size.links),
    Role(yardstick=True, uses_weights=uses_weights, weights_key=TRANSMISSION_KEY, faces="out"),
)
def non_backtracking(
    network: Network,
    *,
    probability: PositiveShare | None = None,
    steps: Annotated[int, Field(ge=1, le=30)] = 6,
    transmission: Transmission | None = None,
    capped: bool = False,
) -> Floats:
    """Σ p^length over the walks of 1 to `steps` steps from u that never turn straight back.

    p is the epidemic threshold unless it is given. If `capped`, one that is undefined or above 1
    counts as 1. Under another `transmission` than uniform, a walk counts the product of its links'
    chances. Ignores self-loops.
    """
    contagion = contagion_of(network, probability, transmission, capped=capped)
    chances = all_chances(network, *contagion)[network.sources != network.targets]
    network = network.without_self_loops()
    sources, targets = network.sources.astype(np.int64), network.targets.astype(np.int64)
    arcs, opposites = sources << 32 | targets, targets << 32 | sources
    back = np.searchsorted(arcs, opposites).clip(max=len(arcs) - 1)
    has_back = arcs[back] == opposites
    # The walks that begin with an arc go on with any arc of its head but the one back.
    walks = np.zeros(len(arcs))
    for _ in range(steps):
        onward = sum_by(sources, walks, network.nodes)[targets] - np.where(has_back, walks[back], 0)
        walks = chances * (1 + onward)
    return sum_by(sources, walks, network.nodes)
