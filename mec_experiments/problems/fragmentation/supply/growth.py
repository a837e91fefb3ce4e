"""Grow a pocket through a series of minimum cuts, as FlowCutter does (Hamann and Strasser 2018).

Some points, the *sinks*, must be cut off. A maximum flow to them gives the least cut, and the
pocket is all that the sources then cannot reach by arcs with room. A further sink just outside it
gives the next pocket. All searches run backwards from the pocket, so few see the whole network.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.methods.random_draws import STEP, stream, uniform
from mec_experiments.problems.fragmentation.supply.model import Supply

NO_ROOM = 1e-12  # what rounding may leave of a capacity
FULL = 1 + 1e-9  # capacities are shares of what may be removed
ALWAYS = 2**62  # the mark of a source in `fed_at`


class Pipes(NamedTuple):
    """Each arc has an entry at its head, and a twin without capacity at its tail.

    An entry stands for flow from its neighbour to its point. A point's entries are sorted by the
    neighbours' distance from the sources, which leads a depth-first search there.
    """

    offsets: Ints
    neighbours: Ints
    twins: Ints
    arcs: Ints
    capacities: Floats
    values: Floats


class Flow(NamedTuple):
    """What one growth changes, and puts back for the next.

    `counters` has the searches so far, the last one that changed the flow, and the entries read.
    `fed_at` has the last search that found a way with room from a source to the point.
    """

    room: Floats
    seen_at: Ints
    fed_at: Ints
    is_inside: Bools
    is_on_rim: Bools
    members: Ints  # the pocket's points, in the order in which they joined
    path: Ints  # entries
    counters: Ints


SEARCHES, LAST_CHANGE, READS = range(3)


def pipes_of(supply: Supply, capacities: Floats, distances: Floats) -> Pipes:
    """`capacities` go by arc. Points at an infinite distance from the sources are left out."""
    arcs = np.flatnonzero(np.isfinite(distances[supply.tails]) & (distances[supply.heads] > 0))
    points = np.append(supply.heads[arcs], supply.tails[arcs])
    neighbours = np.roll(points, len(arcs))
    order = np.lexsort((distances[neighbours], points))
    places = np.empty(len(order), dtype=np.int32)
    places[order] = np.arange(len(order))
    return Pipes(
        offsets=np.searchsorted(points[order], np.arange(len(distances) + 1)),
        neighbours=neighbours[order],
        twins=np.roll(places, len(arcs))[order],
        arcs=np.tile(arcs, 2)[order],
        capacities=np.append(capacities[arcs], np.zeros(len(arcs)))[order],
        values=supply.values,
    )


def no_flow(pipes: Pipes, is_source: Bools) -> Flow:
    points = len(is_source)
    return Flow(
        room=pipes.capacities.copy(),
        seen_at=np.zeros(points, dtype=np.int64),
        fed_at=np.where(is_source, ALWAYS, 0),
        is_inside=np.zeros(points, dtype=np.bool_),
        is_on_rim=np.zeros(points, dtype=np.bool_),
        members=np.empty(points, dtype=np.int32),
        path=np.empty(points, dtype=np.int64),
        counters=np.array([1, 1, 0]),
    )


@kernel
def grow(
    pipes: Pipes, flow: Flow, first_sinks: Ints, limit: float, most_reads: float, seed: int
) -> tuple[Ints, Ints, list[tuple[int, int, float, float]]]:
    """Add the given sinks and then random ones, until the cut would exceed the limit.

    Returns the sinks that it used, the points as they joined, and for each pocket how many of both
    it has, its cut's capacity and its value.
    """
    sinks, rim, changed = [0][:0], [0][:0], [0][:0]
    pockets = [(0, 0, 0.0, 0.0)][:0]
    size, given, capacity, value, state = 0, 0, 0.0, 0.0, stream(seed, 0)
    while flow.counters[READS] < most_reads and (given < len(first_sinks) or len(rim)):
        state += STEP
        if given < len(first_sinks):
            sink, given = first_sinks[given], given + 1
        else:
            sink = _near_rim(pipes, flow, rim, state)
        if flow.is_inside[sink] or flow.fed_at[sink] == ALWAYS:
            continue
        before = size
        # With unequal capacities, one sink may take very many paths that each carry little.
        while capacity <= limit and not flow.is_inside[sink] and flow.counters[READS] < most_reads:
            length, size = _search(pipes, flow, sink, size, False)
            if length:
                capacity += _augment(pipes, flow, length, changed)
        if not flow.is_inside[sink]:
            break
        sinks.append(int(sink))
        size = _widen(pipes, flow, rim, before, size)
        for point in flow.members[before:size]:
            value += pipes.values[point]
        pockets.append((len(sinks), size, capacity, value))
    for entry in changed:
        for either in (entry, np.int64(pipes.twins[entry])):
            flow.room[either] = pipes.capacities[either]
    for point in rim:
        flow.is_on_rim[point] = False
    for point in flow.members[:size]:
        flow.is_inside[point] = flow.is_on_rim[point] = False
    flow.counters[LAST_CHANGE] = flow.counters[SEARCHES] + 1
    return np.array(sinks), flow.members[:size].copy(), pockets


@kernel
def _near_rim(pipes: Pipes, flow: Flow, rim: list[int], state: Any) -> int:
    """A random point on the rim, or half of the time a neighbour of one."""
    point = rim[int(uniform(state) * len(rim))]
    first, stop = pipes.offsets[point], pipes.offsets[point + 1]
    entry = first + int(uniform(~state) * 2 * (stop - first))
    flow.counters[READS] += 1
    return int(pipes.neighbours[entry]) if entry < stop else point


@kernel
def _search(pipes: Pipes, flow: Flow, start: Any, size: Any, stops_early: bool) -> Any:
    """Look for a way with room from a source, and return its length and the pocket's size.

    Without a way, all points that the search has seen join the pocket. One that `stops_early` only
    tells whether there is a way, so it ends at any point that is known to have one.
    """
    flow.counters[SEARCHES] += 1
    search, known = flow.counters[SEARCHES], flow.counters[LAST_CHANGE] if stops_early else ALWAYS
    point, entry, length, seen = np.int64(start), pipes.offsets[start], 0, size + 1
    flow.seen_at[start], flow.members[size] = search, start
    while flow.fed_at[point] < known:
        flow.counters[READS] += 1
        if entry < pipes.offsets[point + 1]:
            other = pipes.neighbours[entry]
            is_new = flow.seen_at[other] != search and not flow.is_inside[other]
            if is_new and flow.room[entry] > NO_ROOM:
                flow.seen_at[other], flow.members[seen], flow.path[length] = search, other, entry
                point, entry, length, seen = other, pipes.offsets[other], length + 1, seen + 1
            else:
                entry += 1
        elif length:
            length -= 1
            point, entry = pipes.neighbours[pipes.twins[flow.path[length]]], flow.path[length] + 1
        else:
            for member in flow.members[size:seen]:
                flow.is_inside[member] = True
            return 0, seen
    for entry in flow.path[:length]:
        flow.fed_at[pipes.neighbours[pipes.twins[entry]]] = search
    return length, size


@kernel
def _augment(pipes: Pipes, flow: Flow, length: int, changed: list[int]) -> float:
    """Send as much as fits along the path that was just found, and return that."""
    amount = np.inf
    for entry in flow.path[:length]:
        amount = min(amount, flow.room[entry])
    for entry in flow.path[:length]:
        if flow.room[entry] == pipes.capacities[entry]:  # else it or its twin is listed already
            changed.append(entry)
        flow.room[entry] -= amount
        flow.room[pipes.twins[entry]] += amount
    flow.counters[LAST_CHANGE] = flow.counters[SEARCHES] + 1
    return amount


@kernel
def _widen(pipes: Pipes, flow: Flow, rim: list[int], first_new: int, size: int) -> int:
    """Take in all that the same cut's capacity separates, and return the pocket's size.

    The rim has the pocket's neighbours, apart from sources.
    """
    tested = kept = 0
    while first_new < size or tested < len(rim):
        for member in flow.members[first_new:size]:
            for point in pipes.neighbours[pipes.offsets[member] : pipes.offsets[member + 1]]:
                flow.counters[READS] += 1
                if not (flow.is_inside[point] or flow.is_on_rim[point]):
                    flow.is_on_rim[point] = flow.fed_at[point] != ALWAYS
                    if flow.is_on_rim[point]:
                        rim.append(int(point))
        first_new = size
        if tested < len(rim):
            point, tested = rim[tested], tested + 1
            if not flow.is_inside[point]:
                _, size = _search(pipes, flow, point, size, True)
            if not flow.is_inside[point]:
                rim[kept], kept = point, kept + 1
    del rim[kept:]
    return size


@kernel
def cut_around(pipes: Pipes, flow: Flow, members: Ints) -> Ints:
    """The arcs that enter a pocket."""
    arcs = [0][:0]
    for point in members:
        flow.is_inside[point] = True
    for point in members:
        for entry in range(pipes.offsets[point], pipes.offsets[point + 1]):
            if pipes.capacities[entry] and not flow.is_inside[pipes.neighbours[entry]]:
                arcs.append(pipes.arcs[entry])
    for point in members:
        flow.is_inside[point] = False
    return np.array(arcs)
