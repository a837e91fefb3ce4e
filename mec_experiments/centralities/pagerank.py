"""PageRank (Brin and Page 1998)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.arrays import Floats, sum_by
from mec_experiments.errors import InputError
from mec_experiments.methods import method
from mec_experiments.networks.network import Network

MOST_STEPS = 100_000


@method(seconds=lambda size, **_: 5e-3 + 6e-7 * size.links + 1e-6 * size.nodes)
def pagerank(
    network: Network, *, teleportation: Annotated[float, Field(ge=0, le=1)] = 0.15
) -> Floats:
    """The visit rates of a walker who jumps to a random node at this rate, and from any sink.

    It is networkx's with alpha = 1 - teleportation. Uses weights.
    """
    nodes = network.nodes
    strengths = sum_by(network.sources, network.arc_weights, nodes)
    sinks, steps = strengths == 0, network.matrix().T
    rates = np.full(nodes, 1 / nodes)
    for _ in range(MOST_STEPS):
        walked = steps @ (rates / np.where(sinks, 1, strengths)) + rates[sinks].sum() / nodes
        # Without teleportation the walker rests every other step, or it could swing for ever.
        stay = 0.5 * (teleportation == 0)
        new = (1 - teleportation) * ((1 - stay) * walked + stay * rates) + teleportation / nodes
        change, rates = np.abs(new - rates).sum(), new
        if change < 1e-14:
            return np.asarray(rates)
    raise InputError(f"PageRank does not settle in {MOST_STEPS:,} steps. Raise teleportation.")
