"""Reach by plain breadth-first searches, which are quickest while outbreaks are small.

One small outbreak is a few steps, each of which the processor mispredicts. So 64 sources are
searched together, each in its own *lane*: one bit of a mask per node. For the same reason, lists
here are filled without a branch: an item is always written, and the length grows only if it is to
stay.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Ints, inline_kernel
from mec_experiments.problems.spreaders.reach.live_arcs import COPIED_AT_ONCE, LiveArcs

LANES = 64
MOST_ATTEMPTS = 2**21  # in one search of 64 outbreaks
# numba checks a signed index for being negative, so indices are unsigned.
ZERO, ONE = np.uint64(0), np.uint64(1)
LANE_SHIFT, NODE_BITS = np.uint64(32), np.uint64(2**32 - 1)


class Search(NamedTuple):
    """Room for 64 outbreaks. An item of `attempts` or `front` is a lane above a node's 32 bits."""

    attempts: Ints  # each arc that an outbreak has crossed, by its head
    front: Ints  # the nodes that were infected in the last step and have live arcs
    infected_in: Ints  # for each node, the mask of its lanes; all 0 between searches
    sizes: Ints  # by lane


def room_for_search(nodes: int, arcs: int) -> Search:
    items = min(LANES * arcs, MOST_ATTEMPTS) + LANES
    return Search(
        attempts=np.empty(items, dtype=np.uint64),
        front=np.empty(items, dtype=np.uint64),
        infected_in=np.zeros(nodes, dtype=np.uint64),
        sizes=np.empty(LANES, dtype=np.uint64),
    )


@inline_kernel
def list_deep_spreaders(live: LiveArcs, arcs: int, deep: Ints) -> int:
    """List the nodes whose outbreak goes on after its first step, and return their number.

    Every other node reaches just the heads of its own arcs. `arcs` is the number of live ones.
    """
    onward = 0
    for place in range(arcs):
        deep[np.uint64(onward)] = live.tails[place]
        onward += live.out_degree[live.heads[place]] != 0
    count, previous = 0, -1
    for place in range(onward):  # a tail stands there once for each arc that leads on
        tail = deep[np.uint64(count)] = deep[place]
        count += tail != previous
        previous = tail
    return count


@inline_kernel
def search_each(live: LiveArcs, sources: Ints, search: Search, most_arcs: int, reach: Ints) -> int:
    """Set the `reach` of one source after another, and return for how many that was done.

    It gives up once it has read `most_arcs`, since large outbreaks are counted better together.
    """
    for done in range(0, len(sources), LANES):
        batch = sources[done : done + LANES]
        arcs_read = _search(
            live, batch, search, min(most_arcs, len(search.attempts) - COPIED_AT_ONCE)
        )
        if arcs_read < 0:
            return done
        most_arcs -= arcs_read
        for lane, source in enumerate(batch):
            reach[source] = search.sizes[lane]
    return len(sources)


@inline_kernel
def _search(live: LiveArcs, sources: Ints, search: Search, most_arcs: int) -> int:
    """Set the `sizes` of the outbreaks. Returns the arcs read, or -1 if that would be too many."""
    attempts, front, infected_in, sizes = search
    for lane, source in enumerate(sources):
        front[lane] = np.uint64(lane) << LANE_SHIFT | source
        infected_in[source], sizes[lane] = ONE << np.uint64(lane), 1
    in_front, attempted, gave_up = np.uint64(len(sources)), ZERO, False
    while in_front and not gave_up:
        step_start = attempted
        for place in range(in_front):
            u = front[place] & NODE_BITS
            first, out_degree = np.uint64(live.first[u]), np.uint64(live.out_degree[u])
            if attempted + out_degree > np.uint64(most_arcs):
                gave_up = True
                break
            _copy_heads(live.heads, first, out_degree, front[place] - u, attempts, attempted)
            attempted += out_degree
        in_front = ZERO
        for place in range(step_start, attempted):
            attempt = front[in_front] = attempts[place]
            lane, v = attempt >> LANE_SHIFT, attempt & NODE_BITS
            is_new = ~infected_in[v] >> lane & ONE
            infected_in[v] |= ONE << lane
            sizes[lane] += is_new
            in_front += is_new & np.uint64(live.out_degree[v] != 0)
    for place in range(attempted):
        infected_in[attempts[place] & NODE_BITS] = 0
    for source in sources:
        infected_in[source] = 0
    return -1 if gave_up else int(np.int64(attempted))


@inline_kernel
def _copy_heads(heads: Ints, first: Any, count: Any, lane: Any, attempts: Ints, place: Any) -> None:
    """Copy in whole blocks, since one is mostly enough. What is too much gets overwritten."""
    copied = ZERO
    while True:
        for offset in range(COPIED_AT_ONCE):
            arc = copied + np.uint64(offset)
            attempts[place + arc] = lane | heads[first + arc]
        copied += np.uint64(COPIED_AT_ONCE)
        if copied >= count:
            return
