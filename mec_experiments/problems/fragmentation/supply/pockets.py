"""Collect good pockets: small ones around the values, and then larger ones bred from the best."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.problems.fragmentation.supply.growth import (
    FULL,
    READS,
    cut_around,
    grow,
    no_flow,
    pipes_of,
)
from mec_experiments.problems.fragmentation.supply.model import Supply

# The reads that take as long as starting a growth does, and as filing one of its pockets.
READS_PER_GROWTH, READS_PER_POCKET = 4000, 200
CLASSES_PER_E = 24  # of capacity. So up to 24 equal items, each number has a class of its own
GENERATIONS, LEAST_KEPT = 50, 30
MOST_MEMBERS = 200_000  # of all pockets in a class besides the best, which bounds memory
SMALL = 4  # items, for a first pocket


class Pocket(NamedTuple):
    value: float
    capacity: float
    sinks: Ints
    members: Ints


class PocketSearch:
    """Keeps the best pocket for each class of capacity and each place.

    A pocket's place is its point of most value. `shares` has what each item takes of the limits,
    and is infinite for those that must stay.
    """

    def __init__(self, supply: Supply, shares: Floats, random: np.random.Generator) -> None:
        capacities = np.append(shares, np.inf)[supply.items]
        # What no cut can separate from the sources is as good as a source.
        is_source = np.isfinite(_distances(supply, np.isinf(capacities), supply.sources))
        distances = _distances(supply, capacities > 0, np.flatnonzero(is_source))
        self._pipes = pipes_of(supply, capacities, distances)
        self._flow, self._random = no_flow(self._pipes, is_source), random
        self._usual_share = float(np.median(shares[np.isfinite(shares)]))
        at_stake = np.flatnonzero((supply.values > 0) & np.isfinite(distances) & ~is_source)
        waits = random.exponential(size=len(at_stake)) / supply.values[at_stake]
        self._seeds = at_stake[np.argsort(waits)]  # drawn by value
        self._ranks = np.argsort(np.argsort(-supply.values, kind="stable"))
        self._classes: dict[int, dict[int, Pocket]] = defaultdict(dict)

    def pockets(self, reads: float) -> list[tuple[Pocket, Ints]]:
        """The best that this much work finds, each with the arcs of its cut."""
        if not len(self._seeds):
            return []
        self._grow(self._seeds, FULL, 0.1 * reads)  # perhaps one cut separates everything
        for place in range(len(self._seeds)):
            if self._flow.counters[READS] > 0.4 * reads:
                break
            is_large = self._random.random() < 0.1
            limit = FULL * (1 if is_large else min(1, SMALL * self._usual_share))
            self._grow(self._seeds[place : place + 1], limit, 0.5 * reads)
        for stop in np.linspace(self._flow.counters[READS], reads, GENERATIONS + 1)[1:]:
            classes = self._best_of_each_class()
            while self._flow.counters[READS] < stop:
                self._breed(classes, reads)
        best = [pocket for pockets in self._best_of_each_class() for pocket in pockets]
        return [(pocket, cut_around(self._pipes, self._flow, pocket.members)) for pocket in best]

    def _breed(self, classes: list[list[Pocket]], most_reads: float) -> None:
        """Regrow a good pocket from most of its sinks, or now and then start a new one."""
        random = self._random
        if not classes or random.random() < 0.05:
            self._grow(random.choice(self._seeds, 1), FULL, most_reads)
            return
        pockets = classes[int(random.random() * len(classes))]
        parent = pockets[int((len(pockets) + 1) ** (random.random() ** 2)) - 1]
        sinks = random.permutation(parent.sinks)
        kept = max(1, len(sinks) + 1 - random.geometric(0.4))
        self._grow(
            sinks[:kept], min(FULL, 1.2 * parent.capacity + 2 * self._usual_share), most_reads
        )

    def _grow(self, first_sinks: Ints, limit: float, most_reads: float) -> None:
        stop_if_abandoned()
        seed = int(self._random.random() * 2**30)
        sinks, members, stages = grow(self._pipes, self._flow, first_sinks, limit, most_reads, seed)
        self._flow.counters[READS] += READS_PER_GROWTH + READS_PER_POCKET * len(stages)
        places = np.minimum.accumulate(self._ranks[members])
        for sink_count, size, capacity, value in stages:
            pockets = self._classes[round(CLASSES_PER_E * math.log(capacity))]
            place = int(places[size - 1])
            if value > 0 and (place not in pockets or value >= pockets[place].value):
                pockets[place] = Pocket(value, capacity, sinks[:sink_count], members[:size])

    def _best_of_each_class(self) -> list[list[Pocket]]:
        """Best first. A class keeps some more than could be picked together, and drops the rest."""
        for size_class, pockets in self._classes.items():
            fitting = math.exp(-size_class / CLASSES_PER_E)
            best = sorted(pockets.items(), key=lambda entry: -entry[1].value)
            members = np.cumsum([len(pocket.members) for _, pocket in best[1:]])
            kept = min(LEAST_KEPT + int(3 * fitting), 1 + int((members <= MOST_MEMBERS).sum()))
            self._classes[size_class] = dict(best[:kept])
        return [[*pockets.values()] for pockets in self._classes.values() if pockets]


def _distances(supply: Supply, is_open: Bools, starts: Ints) -> Floats:
    """The number of open arcs from the nearest start to each point."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends = supply.tails[is_open], supply.heads[is_open]
    matrix = csr_array((np.ones(len(ends[0])), ends), shape=(len(supply.values),) * 2)
    return np.asarray(dijkstra(matrix, indices=starts, min_only=True))
