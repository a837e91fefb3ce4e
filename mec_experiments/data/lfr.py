"""Benchmark networks with planted modules (Lancichinetti, Fortunato and Radicchi 2008)."""

import random
from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.data.convert import from_networkx
from mec_experiments.data.dataset import Dataset, Planted
from mec_experiments.errors import InputError
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Count, Positive, Seed, Share

Exponent = Annotated[float, Field(gt=1, allow_inf_nan=False)]


class _BoundedRandom(random.Random):
    """The same numbers as `random.Random`, until `draws` run out.

    networkx's generator can loop for ever. Counting draws, unlike timing them, stops it at the
    same point on every machine.
    """

    draws = 0

    def getrandbits(self, k: int, /) -> int:
        self._count()
        return super().getrandbits(k)

    def random(self) -> float:
        self._count()
        return super().random()

    def _count(self) -> None:
        self.draws -= 1
        if self.draws < 0:
            raise RuntimeError("it does not converge")


@method(OnDriver(generates=True, plants_modules=True))
def lfr(
    *,
    nodes: Count = 1000,
    tau1: Exponent = 2.5,
    tau2: Exponent = 1.5,
    mu: Share = 0.1,
    average_degree: Positive | None = 10.0,
    min_degree: Count | None = None,
    max_degree: Count | None = None,
    min_community: Count | None = 100,
    max_community: Count | None = None,
    seed: Seed = 42,
) -> Dataset:
    """Generate with networkx. It overshoots `mu`, so the tables record the realised mixing."""
    import networkx as nx

    generator = _BoundedRandom(seed)
    generator.draws = 2_000_000 + int(200 * nodes * (min_degree or average_degree or 1))
    try:
        graph = nx.LFR_benchmark_graph(
            nodes,
            tau1,
            tau2,
            mu,
            average_degree=None if min_degree else average_degree,
            min_degree=min_degree,
            max_degree=max_degree,
            min_community=min_community,
            max_community=max_community,
            seed=generator,
        )
    except (nx.NetworkXException, RuntimeError) as error:
        raise InputError(
            f"The LFR generator failed: {error}. Try another seed, or other sizes of communities."
        ) from None
    firsts = [min(graph.nodes[node]["community"]) for node in range(nodes)]
    return Dataset(from_networkx(graph), Planted(np.unique(firsts, return_inverse=True)[1]))
