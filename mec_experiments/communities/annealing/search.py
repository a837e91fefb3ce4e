"""The search: anneal, contract and move as Leiden does, and recombine with the best so far."""

from typing import NamedTuple

import numpy as np

from mec_experiments.communities.annealing.level import (
    LEAVING,
    Level,
    alone,
    contract,
    pieces,
    renumber,
)
from mec_experiments.communities.annealing.moves import move
from mec_experiments.methods import Floats, Ints

# The temperatures of one sweep after another.
COOLING = np.append(np.linspace(1, 1 / 8, 8), np.zeros(4))
GREEDY = np.zeros(3)
LEAST_GAIN = 1e-12
# With this many arcs, cycles take long, so they stop once annealing makes next to no difference.
MANY_ARCS, NEGLIGIBLE_BITS = 2_000_000, 1e-4


class Found(NamedTuple):
    """A partition, and its codelength plus Σ plogp(visit rate)."""

    modules: Ints
    cost: float


class Search:
    """All steps draw on one stream of random numbers."""

    def __init__(self, level: Level, seed: int) -> None:
        self._level, self._random = level, np.random.default_rng(seed)

    def round(self, start: Ints) -> Found:
        """A greedy partition, improved in cycles. Every second one tries another module size."""
        level = self._level
        best = self._move_and_contract(level, start, GREEDY)
        # On a small network cycles cost little, and one misplaced node costs much.
        for cycle in range(4 + min(8, 6000 // (len(level.targets) + 1))):
            modules = best.modules
            if len(level.targets) > MANY_ARCS:
                cost = move(level, annealed := modules.copy(), self._cooling(), self._seed())
                if abs(cost - best.cost) < NEGLIGIBLE_BITS:
                    return Found(annealed, cost) if cost < best.cost else best
            if cycle % 2:
                index_weight = 0.5 + 2.5 * self._random.random() ** 2
                modules = self._move_and_contract(level, modules, GREEDY[:2], index_weight).modules
            best = self.recombine(best, self._move_and_contract(level, modules, self._cooling()))
        return best

    def recombine(self, one: Found, other: Found) -> Found:
        """Contract what both keep together, and search on from the better. It is never longer."""
        better = other if other.cost < one.cost - LEAST_GAIN else one
        groups = pieces(self._level, one.modules, other.modules)
        cores = contract(self._level, groups)
        start = _modules_of_groups(better.modules, groups)
        modules, cost = self._move_and_contract(cores, start, self._cooling())
        return Found(modules[groups], cost) if cost < better.cost - LEAST_GAIN else better

    def split_unlinked(self, found: Found) -> Found:
        """Separate the pieces of a module that share no link, where that costs nothing."""
        groups = pieces(self._level, found.modules, found.modules)
        cores = contract(self._level, groups)
        of_groups = _modules_of_groups(found.modules, groups)
        cost = move(cores, of_groups, GREEDY, self._seed())
        return Found(of_groups[groups], cost)

    def _move_and_contract(
        self, level: Level, modules: Ints, temperatures: Floats, index_weight: float = 1.0
    ) -> Found:
        """Move nodes, split each module into well-joined parts, contract those, and so on up."""
        modules, places = modules.copy(), alone(level)
        while True:
            cost = move(level, modules, temperatures, self._seed(), None, index_weight)
            if renumber(modules) == len(modules):
                return Found(modules[places], cost)
            move(level, parts := alone(level), GREEDY[:1], self._seed(), modules, index_weight)
            if self._random.random() < 0.5:
                _join_unlinked(level, modules, parts)
            if renumber(parts) > 0.8 * len(parts):
                parts = modules.copy()
            level = contract(level, parts)
            modules, places = _modules_of_groups(modules, parts), parts[places]
            temperatures = self._cooling()

    def _cooling(self) -> Floats:
        """A node has a flow of 1/N on average, and a move changes about that many bits."""
        return COOLING * (0.2 + 1.8 * self._random.random()) / len(self._level.nodes)

    def _seed(self) -> int:
        return int(self._random.random() * 2**53)


def _join_unlinked(level: Level, modules: Ints, parts: Ints) -> None:
    """Make one part of each module's nodes that only teleport, so that they can move together."""
    unlinked = np.flatnonzero((np.diff(level.offsets) == 0) & (level.nodes[:, LEAVING] > 0))
    if len(unlinked):
        _, first, module = np.unique(modules[unlinked], return_index=True, return_inverse=True)
        parts[unlinked] = parts[unlinked[first]][module]


def _modules_of_groups(modules: Ints, groups: Ints) -> Ints:
    """The module of each group, all of whose nodes share one."""
    of_groups = np.empty(groups.max() + 1, dtype=np.int32)
    of_groups[groups] = modules
    renumber(of_groups)
    return of_groups
