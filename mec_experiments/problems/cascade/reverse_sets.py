"""Reverse-reachable sets (Borgs et al. 2014): those who would reach a random node in one sample.

Seeds reach as large a share of the nodes as they meet of these sets. If roots are drawn in
proportion to their values, that is the share of the total value.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.choosing.coverage import Part, in_smallest_units, weighted_sets
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.methods.random_draws import (
    NEVER,
    STEP,
    geometric,
    highest_chances,
    stream,
    uniform,
)


class Inward(NamedTuple):
    """Each node's in-neighbours, and the chance on the link from each, at one probability."""

    offsets: Ints
    sources: Ints
    chances: Floats


class Sets(NamedTuple):
    """Set i is `members[bounds[i]:bounds[i + 1]]`.

    Sets that hold their root alone are only counted, as `lone[root]`. Where little spreads, a
    sample needs very many sets, and nearly all are such.
    """

    bounds: Ints
    members: Ints
    lone: Ints


class Sample:
    """Sets that only grow. With `one_link`, each node listens to one link at most.

    That is the threshold model with uniform thresholds (Kempe, Kleinberg and Tardos 2003). The
    `strata` of a range of probabilities get equal shares of the sets.
    """

    def __init__(
        self, strata: list[Inward], one_link: bool, seed: int, values: Floats | None = None
    ) -> None:
        self._strata, self._one_link, self._seed, self._values = strata, one_link, seed, values
        self._random = np.random.default_rng(seed)
        self._turns = self._random.permutation(len(strata[0].offsets) - 1)
        self._expected = np.zeros(len(self._turns))  # sets per root, if there are values
        self.sets = Sets(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros_like(self._turns))

    def __len__(self) -> int:
        return len(self.sets.bounds) - 1 + int(self.sets.lone.sum())

    @property
    def members(self) -> int:
        """How many nodes the sets hold."""
        return len(self.sets.members) + int(self.sets.lone.sum())

    def grow(self, count: int) -> None:
        """Up to that many sets, with roots in proportion to their values."""
        self._grow(count, self._values)

    def fill(self, members: int) -> None:
        """Grow until the sets hold that many nodes, with all roots that have a value alike.

        Small values decide where constraints put the large ones out of reach, or cover them
        already. Afterwards only `parts` weighs the sets rightly.
        """
        rates = None if self._values is None else np.sign(self._values)
        while self.members < members:
            self._grow(1 + int(len(self) * min(16, 1.02 * members / max(1, self.members))), rates)

    def parts(self) -> list[Part]:
        """A root's value is spread over its sets. Its lone ones become one, which weighs as all."""
        bounds, members, lone = self.sets
        weights: Ints | Floats = np.ones(len(lone), np.int32)
        if self._values is not None:
            weights = in_smallest_units(self._values / np.where(self._values, self._expected, 1))
        roots = np.arange(len(lone), dtype=np.int32)
        return [
            weighted_sets(bounds, members, weights[members[bounds[:-1]]]),
            weighted_sets(np.arange(len(lone) + 1), roots, weights * lone.astype(np.int32)),
        ]

    def _grow(self, count: int, rates: Floats | None) -> None:
        for number, inward in enumerate(self._strata):
            repeats = self._next_roots((count - len(self)) // (len(self._strata) - number), rates)
            self.sets = _draw(inward, self._one_link, repeats, self._seed, self.sets)

    def _next_roots(self, count: int, rates: Floats | None) -> Ints:
        """How often each node is a root. Taking turns adds less noise than drawing them would."""
        turns, nodes = self._turns, len(self._turns)
        if rates is None:
            return (len(self) + count + turns) // nodes - (len(self) + turns) // nodes
        # Evenly spaced points fall on a line, on which each node has a stretch as long as its rate.
        ends = np.cumsum(rates[turns])
        points = np.floor(count * (ends / ends[-1]) + self._random.random()).astype(np.int64)
        repeats = np.empty(nodes, np.int64)
        repeats[turns] = np.diff(points, prepend=0)
        self._expected += count * rates / ends[-1]
        return repeats


@kernel
def _draw(inward: Inward, one_link: bool, repeats: Ints, seed: int, known: Sets) -> Sets:
    """Add `repeats` sets per root, each by a search backwards along live arcs.

    The root's first draw is stratified: each of its sets gets an equal slice of (0, 1).
    """
    offsets, sources, chances = inward
    nodes = len(repeats)
    highest, scales = highest_chances(offsets, chances)
    cumulative = chances.copy()
    for u in range(nodes):
        for arc in range(offsets[u] + 1, offsets[u + 1]):
            cumulative[arc] += cumulative[arc - 1]

    stored, end, lone = len(known.bounds) - 1, len(known.members), known.lone.copy()
    index = stored + lone.sum()  # of the set in hand
    growth = 1.1 * (index + repeats.sum()) / (index + 1)
    bounds = np.empty(2 + int(growth * (stored + 1)), np.int64)
    members = np.empty(nodes + int(growth * (end + 1)), np.int32)
    bounds[: stored + 1], members[:end] = known.bounds, known.members
    last_set_of = np.full(nodes, -1)
    state: Any = stream(seed, index)
    for root in range(nodes):
        for repeat in range(repeats[root]):
            if end + nodes > len(members):
                members = np.concatenate((members, np.empty_like(members)))
            if stored + 1 == len(bounds):
                bounds = np.concatenate((bounds, np.empty_like(bounds)))
            head = end
            members[end], last_set_of[root] = root, index
            end += 1
            state += STEP
            drawn = (repeat + uniform(state)) / repeats[root]
            while head < end:
                u = members[head]
                head += 1
                arc, stop = offsets[u], offsets[u + 1]
                if one_link and highest[u]:
                    # The live arc is the first whose cumulative chance reaches the draw.
                    arc += int(min(drawn / highest[u], stop - arc))  # none before can
                    while arc < stop and cumulative[arc] < drawn:
                        arc += 1
                    if arc < stop and last_set_of[sources[arc]] != index:
                        members[end], last_set_of[sources[arc]] = sources[arc], index
                        end += 1
                elif highest[u]:
                    # Skip along at the highest chance, and thin out links that have a lower one.
                    if highest[u] < 1:
                        arc += int(min(np.log(drawn) * scales[u], NEVER))
                    while arc < stop:
                        state += STEP
                        chance = chances[arc]
                        live = chance == highest[u] or uniform(~state) * highest[u] < chance
                        if live and last_set_of[sources[arc]] != index:
                            members[end], last_set_of[sources[arc]] = sources[arc], index
                            end += 1
                        arc += 1
                        if arc < stop:
                            arc += geometric(state, scales[u])
                state += STEP
                drawn = uniform(state)
            index += 1
            if end == bounds[stored] + 1:
                lone[root] += 1
                end -= 1
            else:
                stored += 1
                bounds[stored] = end
    return Sets(bounds[: stored + 1], members[:end], lone)


@kernel
def greedy_cover(sets: Sets, ties: Floats, count: int) -> tuple[Ints, int, float]:
    """The seeds, how many sets they meet, and a bound on what any `count` seeds meet.

    A node's gain is the number of its sets that no seed meets yet. Gains only fall, so a key in
    the heap is brought up to date only when it comes first, and no seeds add more to those so far
    than the `count` largest gains. `ties` are 0 to 0.9.
    """
    bounds, members, lone = sets
    nodes = len(ties)
    gains = np.zeros(nodes, dtype=np.int64)
    for u in members:
        gains[u] += 1
    # Node u is in the sets `sets_by_node[starts[u]:starts[u + 1]]`, once this loop has ended.
    starts, sets_by_node = np.zeros(nodes + 2, np.int64), np.empty(len(members), np.int32)
    starts[2:] = np.cumsum(gains)
    for index in range(len(bounds) - 1):
        for place in range(bounds[index], bounds[index + 1]):
            sets_by_node[starts[members[place] + 1]] = index
            starts[members[place] + 1] += 1
    gains += lone

    heap, in_heap = heap_of(-gains - ties), nodes
    is_met, met = np.zeros(len(bounds), dtype=np.bool_), 0
    seeds, upper_bound = np.empty(count, dtype=np.int64), np.inf
    for step in range(count):
        u = heap.nodes[0]
        while heap.keys[u] != -gains[u] - ties[u]:
            heap.keys[u] = -gains[u] - ties[u]
            sift_down(heap, u, in_heap)
            u = heap.nodes[0]
        in_heap = pop_min(heap, in_heap)
        seeds[step] = u
        met += gains[u]
        gains[u] -= lone[u]
        for index in sets_by_node[starts[u] : starts[u + 1]]:
            if not is_met[index]:
                is_met[index] = True
                for place in range(bounds[index], bounds[index + 1]):
                    gains[members[place]] -= 1
        if (count - 1 - step) % max(1, count // 4) == 0:
            largest_gains = np.sort(gains[gains > 0])[::-1][:count]
            upper_bound = min(upper_bound, met + largest_gains.sum())
    return seeds, met, min(upper_bound, met / (1 - (1 - 1 / count) ** count))


@kernel
def sets_met(sets: Sets, seeds: Ints, nodes: int) -> int:
    """How many sets hold a seed."""
    is_seed, met = np.zeros(nodes, dtype=np.bool_), sets.lone[seeds].sum()
    is_seed[seeds] = True
    for index in range(len(sets.bounds) - 1):
        for place in range(sets.bounds[index], sets.bounds[index + 1]):
            if is_seed[sets.members[place]]:
                met += 1
                break
    return int(met)
