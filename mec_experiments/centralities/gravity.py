"""Gravity centrality (Ma, Ma, Zhang and Wang 2016)."""

import math
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.centralities.k_core import k_core
from mec_experiments.centralities.shortest_paths import LANES, distance_sums, nearby_order
from mec_experiments.centralities.sources import search_seconds, search_shards, starts_in
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Role, Shards, Size, method

MOST_SHARDS = 64


def _shards(size: Size, **_: object) -> list[range]:
    """Each shard pays for the core numbers, which cost more than short searches do."""
    shards = search_shards(size, None)
    starts = [shard.start for shard in shards[:: math.ceil(len(shards) / MOST_SHARDS)]]
    return [range(start, stop) for start, stop in pairwise([*starts, size.nodes])]


@method(
    Cost(lambda size, **_: search_seconds(size, None) / 5, bytes_per_link=300),
    Shards(_shards, sum, step=LANES),
    Role(faces="out"),
)
def gravity(
    network: Network,
    *,
    radius: Annotated[int, Field(ge=1, le=1000)] = 3,
    shard: range | None = None,
) -> Floats:
    """Σ core(u) core(v) / distance² over the v within `radius` steps from u. Ignores weights."""
    cores, order = k_core(network), nearby_order(network)
    starts, values = starts_in(order, np.arange(network.nodes), shard), np.arange(1.0, radius + 1)
    return np.asarray(
        cores * distance_sums(network.reverse, order, cores, starts, values[None] ** -2)[0]
    )
