"""One sample of a directed network: the arcs that would transmit if they were tried.

An arc leads from its *tail* to its *head*. Most nodes have no live arc in a sample, so all work
goes by the list of those that do, and the arrays are reused from sample to sample.
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Ints, inline_kernel

COPIED_AT_ONCE = 4  # heads are read in blocks of this many, so their array has room to spare


class LiveArcs(NamedTuple):
    """Node u has `out_degree[u]` live arcs, whose heads stand in `heads` from `first[u]` on.

    `spreaders` begins with the nodes that have any, in order. `tails` goes with `heads`.
    """

    tails: Ints
    heads: Ints
    first: Ints
    out_degree: Ints
    spreaders: Ints


def room_for_live_arcs(nodes: int, arcs: int) -> LiveArcs:
    return LiveArcs(
        tails=np.empty(arcs, dtype=np.uint32),
        heads=np.zeros(arcs + COPIED_AT_ONCE, dtype=np.uint32),
        first=np.zeros(nodes, dtype=np.uint32),
        out_degree=np.zeros(nodes, dtype=np.uint32),
        spreaders=np.empty(nodes + 1, dtype=np.uint32),
    )


@inline_kernel
def lay_out(live: LiveArcs, ends: Ints, kept: Ints) -> int:
    """Fill `live` with the `kept` arcs, and return the number of spreaders.

    `ends` has a row of tail and head for each arc of the network, sorted by tail. All out-degrees
    must be 0 before.
    """
    # A loop of its own lets the processor wait for many rows at once.
    for place in range(len(kept)):
        live.tails[place], live.heads[place] = ends[kept[place], 0], ends[kept[place], 1]
    spreaders, previous, run_start = 0, -1, 0
    for place in range(len(kept)):
        tail = live.tails[place]
        # Whether a tail is new is unpredictable, so it is counted without a branch.
        is_new = tail != previous
        run_start = place if is_new else run_start
        live.first[tail], live.out_degree[tail] = run_start, place + 1 - run_start
        live.spreaders[np.uint64(spreaders)] = tail
        spreaders += is_new
        previous = tail
    return spreaders
