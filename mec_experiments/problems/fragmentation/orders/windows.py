"""Improving an order window by window (after Liu et al. 2018).

The order within a window changes no component before or after it, so each is judged alone, on a
small network in which all that is in already has been contracted.
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Ints, kernel
from mec_experiments.methods.random_draws import stream
from mec_experiments.problems.fragmentation.orders.forest import put_back
from mec_experiments.problems.fragmentation.orders.greedy import Window, reorder
from mec_experiments.spreading.percolation import find_root


class Workspace(NamedTuple):
    """Arrays that all windows reuse. A window numbers its nodes and components from 0."""

    numbers: Ints  # of each node or component's root in the window; all -1 between windows
    originals: Ints  # the node or root that has each number
    last_linked: Ints  # for each component, the last member that was given an arc to it
    offsets: Ints
    targets: Ints


@kernel
def improve(
    offsets: Ints, targets: Ints, order: Ints, bounds: Ints, trials: int, seed: int, slack: float
) -> None:
    """Try new orders between each two bounds, and keep those that are no worse.

    With `slack`, the largest component may be so many nodes larger on average in the window.
    """
    nodes = len(order)
    parents, sizes = np.full(nodes, -1, dtype=np.int32), np.ones(nodes, dtype=np.int32)
    space = Workspace(
        np.full(nodes, -1, dtype=np.int32),
        np.empty(nodes, dtype=np.int64),
        np.empty(nodes, dtype=np.int64),
        np.empty(nodes + 2, dtype=np.int64),
        np.empty(len(targets), dtype=np.int32),
    )
    largest, done = 0, 0
    for index in range(len(bounds) - 1):
        for u in order[done : bounds[index]]:
            largest = max(largest, put_back(offsets, targets, parents, sizes, u))
        done = bounds[index]
        members = order[done : bounds[index + 1]]
        if len(members) < 2:
            continue
        window = _window(offsets, targets, members, parents, sizes, space)
        best: Ints = np.arange(len(members)).astype(np.int32)
        least = _area(window, best, largest)
        for trial in range(trials):
            tried = reorder(window, best, stream(seed, index * trials + trial))
            area = _area(window, tried, largest)
            if area <= least + slack * len(members):
                best, least = tried, area
        members[:] = members[best]


@kernel
def _window(
    offsets: Ints, targets: Ints, members: Ints, parents: Ints, sizes: Ints, space: Workspace
) -> Window:
    """The network of the `members` and the components that they touch. It lives in `space`."""
    numbers, originals, last_linked, starts, heads = space
    width = len(members)
    for place, u in enumerate(members):
        numbers[u], originals[place] = place, u

    # List the members' arcs, and count each component's in `starts`.
    count, end = width, 0
    starts[0] = 0
    for place, u in enumerate(members):
        for v in targets[offsets[u] : offsets[u + 1]]:
            if parents[v] >= 0:
                v = find_root(parents, v)
                if numbers[v] < 0:
                    numbers[v], originals[count] = count, v
                    last_linked[count] = -1
                    starts[count + 1] = 0
                    count += 1
                if last_linked[numbers[v]] == place:
                    continue
                last_linked[numbers[v]] = place
                starts[numbers[v] + 1] += 1
            if numbers[v] >= 0:
                heads[end] = numbers[v]
                end += 1
        starts[place + 1] = end

    # Give each component the arcs back to the members.
    for component in range(width, count):
        starts[component + 1] += starts[component]
    next_free = starts[:count].copy()
    for place in range(width):
        for component in heads[starts[place] : starts[place + 1]]:
            if component >= width:
                heads[next_free[component]] = place
                next_free[component] += 1

    window_sizes = np.empty(count, dtype=np.int32)
    for number in range(count):
        window_sizes[number] = sizes[originals[number]]
        numbers[originals[number]] = -1
    return Window(starts, heads, window_sizes, width)


@kernel
def _area(window: Window, order: Ints, largest: int) -> int:
    """The size of the largest component, summed over the steps of putting the window back."""
    parents, sizes = np.arange(len(window.sizes)).astype(np.int32), window.sizes.copy()
    parents[: window.width] = -1
    area = 0
    for u in order:
        largest = max(largest, put_back(window.offsets, window.targets, parents, sizes, u))
        area += largest
    return area
