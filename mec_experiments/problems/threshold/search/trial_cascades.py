"""Threshold cascades that can be taken back, for trying seeds out.

Beside a `Cascade` goes its `count`: the number of active nodes, and so the length of its trail.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.problems.threshold.search.merits import merit_of, summed


class Arcs(NamedTuple):
    """A network's out-links, as kernels take them."""

    offsets: Ints
    targets: Ints
    weights: Floats


class Cascade(NamedTuple):
    """The state of the linear threshold model."""

    lacking: Floats  # the weight of active in-neighbours that each node still needs
    active: Bools
    trail: Ints  # the active nodes, in the order in which they turned


def arcs_of(network: Network) -> Arcs:
    """The weights are a copy, so that kernels compile once with and without them."""
    return Arcs(network.offsets, network.targets, network.arc_weights.copy())


@kernel
def start(arcs: Arcs, needs: Floats, seeds: Ints) -> tuple[Cascade, int]:
    """The cascade that the seeds lead to."""
    active, trail = np.zeros(len(needs), dtype=np.bool_), np.empty(len(needs), dtype=np.int64)
    cascade = Cascade(needs.copy(), active, trail)
    count = 0
    for u in np.concatenate((np.flatnonzero(needs <= 0), seeds)):
        count = activate(arcs, cascade, count, u)
    return cascade, count


@kernel
def mean_value(arcs: Arcs, needs: Floats, seeds: Ints, values: Floats | None) -> float:
    """The value of the nodes that end up active, as a mean over the rows of `needs`."""
    total = 0.0
    for drawn_needs in needs:
        cascade, count = start(arcs, drawn_needs, seeds)
        total += summed(values, cascade.trail, 0, count)
    return total / len(needs)


@kernel
def activate(arcs: Arcs, cascade: Cascade, count: int, seed: Any) -> int:
    """Run the cascade from one more seed, and return the new count."""
    offsets, targets, weights = arcs
    lacking, active, trail = cascade
    if active[seed]:
        return count
    active[seed], trail[count] = True, seed
    head = count
    count += 1
    while head < count:
        u = trail[head]
        head += 1
        for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
            v = np.uint32(targets[arc])
            lacking[v] -= weights[arc]
            # Its need is met and it is inactive, as one rare branch in place of two erratic ones.
            if (lacking[v] <= 0) > active[v]:
                active[v], trail[count] = True, v
                count += 1
    return count


@kernel
def take_back(
    arcs: Arcs, cascade: Cascade, count: int, earlier: int, merits: Floats | None
) -> float:
    """Return to an earlier count. The result is the merit that the cascade had gained since.

    A node that it left inactive counts by the share of its need that had been met.
    """
    offsets, targets, weights = arcs
    lacking, active, trail = cascade
    progress = 0.0
    for u in trail[earlier:count]:
        for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
            v = np.uint32(targets[arc])
            lacking[v] += weights[arc]
            progress += 0.0 if active[v] else weights[arc] / lacking[v] * merit_of(merits, v)
    for u in trail[earlier:count]:
        active[u] = False
    return summed(merits, trail, earlier, count) + progress


@kernel
def losses(
    arcs: Arcs, needs: Floats, seeds: Ints, tolerance: int, most_reads: float, wanted: Bools | None
) -> tuple[Ints, int]:
    """How many fewer nodes turn active without each seed, and how many arcs that took to learn.

    One after another, each seed whose loss is at most `tolerance` is dropped. To judge the seeds
    of a range, all others are applied once, and the range is halved. That shares most cascades.
    Seeds that are not judged within `most_reads` stay, with a loss above the number of nodes.
    If some nodes are `wanted`, only those count.
    """
    offsets, targets, weights = arcs
    cascade, count = start(arcs, needs, seeds[:0])
    lacking, active, trail = cascade
    full, full_count = start(arcs, needs, seeds)
    with_all, reached = summed(wanted, full.trail, 0, full_count), summed(wanted, trail, 0, count)
    reads = 0
    lost = np.full(len(seeds), len(needs) + 1)
    # A range to judge, the range to apply first, and the count to go back to before that.
    stack = [(0, len(seeds), 0, 0, count)]
    while stack and reads <= most_reads:
        low, high, first, last, earlier = stack.pop()
        for u in trail[earlier:count]:
            active[u] = False
            reads += 4 + offsets[u + 1] - offsets[u]
            for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
                lacking[np.uint32(targets[arc])] += weights[arc]
        reached -= summed(wanted, trail, earlier, count)
        count = earlier
        for index in range(first, last):
            if lost[index] > tolerance and not active[seeds[index]]:
                count = activate(arcs, cascade, count, seeds[index])
        reached += summed(wanted, trail, earlier, count)
        while low < high and active[seeds[low]] and tolerance >= 0:
            lost[low] = 0
            low += 1
        if high - low == 1:
            lost[low] = int(with_all - reached)
            if lost[low] <= tolerance:
                with_all = reached
        elif high > low:
            middle = (low + high) // 2
            stack.append((middle, high, low, middle, count))
            stack.append((low, middle, middle, high, count))
    return lost, reads
