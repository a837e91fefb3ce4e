"""Distances and Brandes's dependencies, for many sources in one search (after Then et al. 2014).

Each source has a lane: one bit of a mask. Sources that lie close together reach most nodes at the
same few depths, so one look at an arc serves many lanes.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.interruption import stop_if_abandoned

LANES = 64
MOST_COUNTERS = 2**24


class Visits(NamedTuple):
    """A *visit* is a node with the mask of the lanes that reach it at one depth."""

    nodes: Ints
    masks: Ints
    levels: Ints  # the visits at depth d are those from `levels[d]` to `levels[d + 1]`
    unseen: Ints  # by node, the lanes that have not reached it yet
    fresh: Ints  # by node, the lanes that reach it at the depth in hand


def _room_for_visits(nodes: int, lanes: int) -> Visits:
    return Visits(
        nodes=np.empty(nodes * lanes, dtype=np.uint32),
        masks=np.empty(nodes * lanes, dtype=np.uint64),
        levels=np.empty(nodes + 3, dtype=np.int64),
        unseen=np.full(nodes, ~np.uint64(0)),
        fresh=np.zeros(nodes, dtype=np.uint64),
    )


def nearby_order(network: Network) -> Ints:
    """The nodes that have links, so that each run of `LANES` lies close together."""
    both = network.undirected()
    degrees = np.diff(both.offsets)
    hubs_first = np.argsort(-degrees, kind="stable")[: np.count_nonzero(degrees)]
    return _balls(both.offsets, both.targets, hubs_first)


def dependencies(network: Network, order: Ints, masses: Floats, starts: Ints) -> Floats:
    """Sum the paths from `starts` through each node, where a node stands for `masses` nodes.

    `starts` and the result are in the numbering that `order` gives.
    """
    offsets, targets = _renumbered(network, order)
    masses = masses[order]
    nodes, lanes = len(order), _lanes(order)
    path_counts, credits = np.empty((nodes, lanes)), np.empty((nodes, lanes))
    visits, result = _room_for_visits(nodes, lanes), np.zeros(nodes)
    for first in range(0, len(starts), lanes):
        stop_if_abandoned()
        batch = starts[first : first + lanes]
        path_counts.fill(0.0)
        credits.fill(0.0)
        depth = _search(offsets, targets, batch, path_counts, visits, nodes)
        _pass_back(offsets, targets, masses, batch, path_counts, credits, visits, depth, result)
    return result


def distance_sums(
    network: Network, order: Ints, masses: Floats, starts: Ints, values: Floats
) -> Floats:
    """For each row of `values` and each node: Σ mass(s) × the row's entry for the distance from s.

    The first column is for distance 1, and searches end with the last. The result is by node.
    """
    offsets, targets = _renumbered(network, order)
    masses, lanes = masses[order], _lanes(order)
    visits, sums = _room_for_visits(len(order), lanes), np.zeros((len(values), len(order)))
    for first in range(0, len(starts), lanes):
        stop_if_abandoned()
        batch = starts[first : first + lanes]
        _add_by_distance(offsets, targets, masses, batch, visits, values, sums)
    by_node = np.zeros((len(values), network.nodes))
    by_node[:, order] = sums
    return by_node


def _renumbered(network: Network, order: Ints) -> tuple[Ints, Ints]:
    matrix = network.matrix()[order][:, order]
    matrix.sort_indices()
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)


def _lanes(order: Ints) -> int:
    return int(np.clip(MOST_COUNTERS // max(1, len(order)), 8, LANES))


@inline_kernel
def _lowest_lane(mask: Any) -> Any:
    """The lowest bit that is set. The compiler knows this loop, and makes it one instruction."""
    shifts = 0
    while mask:
        mask <<= np.uint64(1)
        shifts += 1
    return np.uint64(64 - shifts)


@kernel
def _balls(offsets: Ints, targets: Ints, centres: Ints) -> Ints:
    """Fill each run of `LANES` with the unplaced nodes nearest to the next unplaced centre."""
    order = np.empty(len(centres), dtype=np.int64)
    placed = np.zeros(len(offsets) - 1, dtype=np.bool_)
    visited = np.full(len(offsets) - 1, -1)
    queue = np.empty(len(centres), dtype=np.int64)
    count = 0
    for centre in centres:
        if placed[centre]:
            continue
        full = (count // LANES + 1) * LANES
        queue[0] = visited[centre] = centre
        head, tail = 0, 1
        budget = 100 * LANES  # keeps the whole ordering linear
        while head < tail and count < full:
            u = queue[head]
            head += 1
            if not placed[u]:
                placed[u], order[count] = True, u
                count += 1
            last = min(offsets[u + 1], offsets[u] + budget)
            budget -= last - offsets[u]
            for v in targets[offsets[u] : last]:
                if visited[v] != centre:
                    visited[v], queue[tail] = centre, v
                    tail += 1
    return order


@kernel
def _add_by_distance(
    offsets: Ints,
    targets: Ints,
    masses: Floats,
    batch: Ints,
    visits: Visits,
    values: Floats,
    sums: Floats,
) -> None:
    """Add one batch of sources to the `sums` of `distance_sums`.

    The summed mass of a mask's sources is looked up byte by byte, in a table for each byte.
    """
    tables = np.zeros((8, 256))
    nodes, masks, levels = visits.nodes, visits.masks, visits.levels
    for lane, source in enumerate(batch):
        table, bit = tables[lane // 8], 1 << lane % 8
        table[bit : 2 * bit] = table[:bit] + masses[source]
    for depth in range(1, _search(offsets, targets, batch, None, visits, values.shape[1]) - 1):
        for visit in range(levels[depth], levels[depth + 1]):
            mass = 0.0
            for byte in range(8):
                mass += tables[byte, masks[visit] >> np.uint64(8 * byte) & np.uint64(255)]
            for row in range(len(values)):
                sums[row, nodes[visit]] += mass * values[row, depth - 1]


@kernel
def _search(
    offsets: Any, targets: Any, batch: Ints, path_counts: Floats | None, visits: Visits, radius: int
) -> int:
    """List the visits up to depth `radius`, and count shortest paths if there are `path_counts`.

    Returns the last index of `visits.levels` that was set.
    """
    one, none = np.uint64(1), np.uint64(0)
    nodes, masks, levels, unseen, fresh = visits
    for lane, source in enumerate(batch):
        nodes[lane], masks[lane] = source, one << np.uint64(lane)
        unseen[source] ^= masks[lane]
        if path_counts is not None:
            path_counts[source, lane] = 1.0
    levels[0], levels[1] = 0, len(batch)
    depth = 1
    while levels[depth - 1] < levels[depth]:
        end = levels[depth]
        for visit in range(levels[depth - 1], levels[depth] if depth <= radius else 0):
            u, mask = nodes[visit], masks[visit]
            for arc in range(offsets[u], offsets[u + one]):
                v = targets[arc]
                new = mask & unseen[v]
                if new:
                    if not fresh[v]:
                        nodes[end] = v
                        end += 1
                    fresh[v] |= new
                    if path_counts is not None:
                        while new:
                            lane = _lowest_lane(new)
                            path_counts[v, lane] += path_counts[u, lane]
                            new &= new - one
        for visit in range(levels[depth], end):
            v = nodes[visit]
            masks[visit] = fresh[v]
            unseen[v] ^= fresh[v]
            fresh[v] = none
        depth += 1
        levels[depth] = end
    for u in nodes[: levels[depth]]:
        unseen[u] = ~none
    return depth


@kernel
def _pass_back(
    offsets: Any,
    targets: Any,
    masses: Floats,
    batch: Ints,
    path_counts: Floats,
    credits: Floats,
    visits: Visits,
    last_level: int,
    result: Floats,
) -> None:
    """From the deepest level in: credit(u) = mass(u) / paths(u) + the credits one step further."""
    one, none = np.uint64(1), np.uint64(0)
    nodes, masks, levels = visits.nodes, visits.masks, visits.levels
    deeper = np.zeros(len(path_counts), dtype=np.uint64)
    source_masses = masses[batch]
    last = last_level - 1
    for depth in range(last - 1, 0, -1):
        for visit in range(levels[depth], levels[depth + 1]):
            u, mask = nodes[visit], masks[visit]
            for arc in range(offsets[u], offsets[u + one]):
                v = targets[arc]
                shared = mask & deeper[v]
                while shared:
                    lane = _lowest_lane(shared)
                    credits[u, lane] += credits[v, lane]
                    shared &= shared - one
            through = 0.0
            while mask:
                lane = _lowest_lane(mask)
                through += source_masses[lane] * path_counts[u, lane] * credits[u, lane]
                credits[u, lane] += masses[u] / path_counts[u, lane]
                mask &= mask - one
            result[u] += through
        for visit in range(levels[depth + 1], levels[min(depth + 2, last)]):
            deeper[nodes[visit]] = none
        for visit in range(levels[depth], levels[depth + 1]):
            deeper[nodes[visit]] = masks[visit]
