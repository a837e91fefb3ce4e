"""Credit for adoptions, in equal shares (Goyal, Bonchi and Lakshmanan 2011).

An adoption's *possible causes* are those of the same cascade by in-neighbours, at strictly earlier
times. One of them, chosen uniformly, is its cause. A set's *reach* is the expected number of
adoptions by other nodes whose chain of causes passes through the set, and a node's *influence* is
its reach alone.
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel, sum_by
from mec_experiments.methods.interruption import stop_if_abandoned

SEARCH_COST = 8  # a binary search among a node's in-neighbours takes as long as reading this many
SIZES_AT_ONCE = 32


class Causes(NamedTuple):
    """The possible causes of adoption a are the `adoptions[starts[a]:starts[a + 1]]`."""

    starts: Ints
    adoptions: Ints

    @property
    def counts(self) -> Ints:
        return np.diff(self.starts)


def causes_in(network: Network, cascades: Cascades, at_any_time: bool = False) -> Causes:
    """With `at_any_time`, all adoptions by in-neighbours, also later ones."""
    inward = network.reverse
    adoptions = bounds_of(cascades), cascades.nodes, cascades.times
    return Causes(*_find_causes(inward.offsets, inward.targets, *adoptions, at_any_time))


def bounds_of(cascades: Cascades) -> Ints:
    """Cascade c has the adoptions from `bounds[c]` to before `bounds[c + 1]`."""
    return np.append(0, np.cumsum(np.bincount(cascades.numbers)))


def worth_of(cascades: Cascades, values: Floats | None = None) -> Floats:
    """What each adoption counts: its node's value or else 1, and 0 if it is too early."""
    return np.where(cascades.is_counted, 1.0 if values is None else values[cascades.nodes], 0.0)


def influence_of(network: Network, cascades: Cascades) -> Floats:
    """A node adopts once per cascade, so no chain passes it twice, and its credits add up."""
    credits = credits_of(causes_in(network, cascades), worth_of(cascades))
    return sum_by(cascades.nodes, credits, network.nodes)


def reach_by_cascade(
    cascades: Cascades, causes: Causes, worth: Floats, places: Ints, sizes: Ints, groups: Ints
) -> tuple[Floats, Floats]:
    """The reach of the first so many picks, where `places` has each node's place among them.

    The first result has a row for each group of cascades. The second sums the squares over them.
    """
    sums, squares = np.zeros((groups.max(initial=0) + 1, len(sizes))), np.zeros(len(sizes))
    log = bounds_of(cascades), places[cascades.nodes].astype(np.int64), causes, worth, groups
    for first in range(0, len(sizes), SIZES_AT_ONCE):
        stop_if_abandoned()
        block = slice(first, first + SIZES_AT_ONCE)
        sums[:, block], squares[block] = _reach(*log, len(sums), sizes[block].astype(np.int64))
    return sums, squares


def places_of(nodes: int, picks: Ints) -> Ints:
    """Each node's place among the picks, from 0. The others come after all."""
    places = np.full(nodes, nodes)
    places[picks] = np.arange(len(picks))
    return places


@kernel
def credits_of(causes: Causes, worth: Floats) -> Floats:
    """For each adoption, the expected worth of those whose chains pass it: one pass backwards."""
    starts, adoptions = causes
    credits = np.zeros(len(worth))
    for effect in range(len(worth) - 1, -1, -1):
        count = starts[effect + 1] - starts[effect]
        for cause in adoptions[starts[effect] : starts[effect + 1]]:
            credits[cause] += (worth[effect] + credits[effect]) / count
    return credits


@kernel
def _reach(
    bounds: Ints,
    places: Ints,
    causes: Causes,
    worth: Floats,
    groups: Ints,
    group_count: int,
    sizes: Ints,
) -> tuple[Floats, Floats]:
    """One pass forwards. `through` has the chance that an adoption's chain meets a pick."""
    starts, adoptions = causes
    sums, squares = np.zeros((group_count, len(sizes))), np.zeros(len(sizes))
    through = np.empty(((bounds[1:] - bounds[:-1]).max() if len(worth) else 0, len(sizes)))
    reach = np.empty(len(sizes))
    for cascade in range(len(bounds) - 1):
        first, stop = bounds[cascade], bounds[cascade + 1]
        if starts[first] == starts[stop]:
            continue
        reach[:] = 0.0
        for effect in range(first, stop):
            own, count = through[effect - first], starts[effect + 1] - starts[effect]
            own[:] = 0.0
            for cause in adoptions[starts[effect] : starts[effect + 1]]:
                for column in range(len(sizes)):
                    own[column] += through[cause - first, column]
            for column, size in enumerate(sizes):
                if places[effect] < size:
                    own[column] = 1.0
                elif count:
                    own[column] /= count
                    reach[column] += worth[effect] * own[column]
        for column in range(len(sizes)):
            sums[groups[cascade], column] += reach[column]
            squares[column] += reach[column] ** 2
    return sums, squares


@kernel
def _find_causes(
    offsets: Ints, sources: Ints, bounds: Ints, nodes: Ints, times: Floats, at_any_time: bool
) -> tuple[Ints, Ints]:
    """It reads a node's in-neighbours or the cascade's earlier adopters, whichever are fewer."""
    adoption_of = np.full(len(offsets) - 1, -1)
    starts, found = np.zeros(len(nodes) + 1, dtype=np.int64), 0
    causes = np.empty(len(nodes) + len(offsets), dtype=np.int32)
    for cascade in range(len(bounds) - 1):
        first, stop = bounds[cascade], bounds[cascade + 1]
        for adoption in range(first, stop):
            adoption_of[nodes[adoption]] = adoption
        limit = stop if at_any_time else first  # causes come before it
        for effect in range(first, stop):
            while limit < stop and times[limit] < times[effect]:
                limit += 1
            neighbours = sources[offsets[nodes[effect]] : offsets[nodes[effect] + 1]]
            if found + len(neighbours) > len(causes):
                causes = np.concatenate((causes, np.empty_like(causes)))
            if len(neighbours) <= SEARCH_COST * (limit - first):
                for neighbour in neighbours:
                    if first <= adoption_of[neighbour] < limit and neighbour != nodes[effect]:
                        causes[found] = adoption_of[neighbour]
                        found += 1
            else:
                for cause in range(first, limit):
                    place = min(np.searchsorted(neighbours, nodes[cause]), len(neighbours) - 1)
                    if neighbours[place] == nodes[cause] and cause != effect:
                        causes[found] = cause
                        found += 1
            starts[effect + 1] = found
    return starts, causes[:found].copy()
