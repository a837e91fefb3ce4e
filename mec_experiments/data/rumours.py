"""A made-up network with a log of what spread on it, so that examples need no download."""

import heapq
from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.data.cascades import first_adoptions
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, OnDriver, method
from mec_experiments.methods.parameters import Seed, Share

LINKS_PER_PERSON, CLUSTERING, MEAN_DELAY = 3, 0.3, 0.5
FIRST_TELLERS = 2  # of each rumour


@method(OnDriver(generates=True))
def rumours(
    *,
    people: Annotated[int, Field(ge=10, le=10**5)] = 500,
    items: Annotated[int, Field(ge=1, le=10**5)] = 600,
    probability: Share = 0.08,
    seed: Seed = 42,
) -> Dataset:
    """A rumour starts each day, and passes each link by chance, after a random delay.

    Some people start far more than others, whatever their links.
    """
    import networkx as nx

    network = from_networkx(nx.powerlaw_cluster_graph(people, LINKS_PER_PERSON, CLUSTERING, seed))
    random = np.random.default_rng(seed)
    zeal = random.lognormal(sigma=1.5, size=people)
    rows = [
        (item, node, item + time)
        for item in range(items)
        for node, time in _told(network, zeal / zeal.sum(), probability, random).items()
    ]
    numbers, nodes, times = map(np.array, zip(*rows, strict=True))
    return Dataset(network, cascades=first_adoptions(numbers, nodes, times))


def _told(
    network: Network, zeal: Floats, probability: float, random: np.random.Generator
) -> dict[int, float]:
    """When each person first tells one rumour."""
    tellers = random.choice(network.nodes, FIRST_TELLERS, p=zeal).tolist()
    coming = sorted(zip(random.random(FIRST_TELLERS).tolist(), tellers, strict=True))
    times: dict[int, float] = {}
    while coming:
        time, node = heapq.heappop(coming)
        if node not in times:
            times[node] = time
            friends = network.targets[network.offsets[node] : network.offsets[node + 1]]
            for friend in friends[random.random(len(friends)) < probability].tolist():
                heapq.heappush(coming, (time + random.exponential(MEAN_DELAY), friend))
    return times
