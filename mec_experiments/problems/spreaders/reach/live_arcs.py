"""One sample of a directed network: the arcs that would transmit if they were tried.

An arc leads from its *tail* to its *head*. Most nodes have no live arc in a sample, so all work
goes by the list of those that do, and the arrays are reused from sample to sample.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.random_draws import STEP, geometric, geometric_scale, mix, uniform

COPIED_AT_ONCE = 4  # heads are read in blocks of this many, so their array has room to spare
TABLE_BITS = 14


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


@kernel
def gap_table(probability: float) -> Any:
    """1 + `geometric` for each value of a draw's leading bits, or 0 where they do not settle it."""
    table, scale = np.zeros(2**TABLE_BITS, dtype=np.uint16), geometric_scale(probability)
    high = len(table)
    for gap in range(1, len(table)):
        edge = np.exp(gap / scale) * len(table)
        low = int(edge * (1 + 1e-9)) + 1
        if low > high:
            break
        table[low:high] = gap
        high = int(edge * (1 - 1e-9))
    return table


@kernel
def keep_by_table(count: int, probability: float, table: Any, state: Any, kept: Ints) -> int:
    """The sample of `keep_links` up to `DRAW_EACH_ABOVE`, with most logarithms looked up."""
    scale, size, link = geometric_scale(probability), 0, -1
    while True:
        gap = int(table[mix(state) >> np.uint64(64 - TABLE_BITS)])
        link += gap if gap else 1 + geometric(state, scale)
        if link >= count:
            return size
        kept[np.uint64(size)] = link
        size += 1
        state += STEP


@kernel
def keep_arcs_until_recovery(
    offsets: Ints,
    probability: float,
    recovery: float,
    state: Any,
    kept: Ints,
    chances: Floats | None,
) -> int:
    """Like `keep_links`, where all arcs of a node get as many tries as it stays infected."""
    per_try, per_step = geometric_scale(probability), geometric_scale(recovery)
    size = 0
    for u in range(len(offsets) - 1):
        state += STEP
        tries = 1 + geometric(state, per_step)
        if chances is not None:
            for arc in range(offsets[u], offsets[u + 1]):
                state += STEP
                if 1 - uniform(state) > (1 - chances[arc]) ** tries:
                    kept[size] = arc
                    size += 1
            continue
        scale = per_try / tries
        size, state = _keep_by_skipping(offsets[u], offsets[u + 1], scale, state, kept, size)
    return size


@kernel
def keep_arcs_at_rates(
    offsets: Ints, rate: float, state: Any, kept: Ints, rates: Floats | None
) -> int:
    """The same in continuous time, where a node stays infected for an exponential time of mean 1.

    Given that period, its arcs transmit independently, with the chance 1 - exp(-rate × period).
    Arcs that have their own `rates` ignore the `rate`.
    """
    size = 0
    for u in range(len(offsets) - 1):
        state += STEP
        period = -np.log(uniform(state))
        if rates is not None:
            for arc in range(offsets[u], offsets[u + 1]):
                state += STEP
                draw, dose = uniform(state), rates[arc] * period
                # The chance is below the dose, which settles most draws without an exponential.
                if draw < dose and draw < -np.expm1(-dose):
                    kept[size] = arc
                    size += 1
            continue
        scale = -1 / (rate * period) if rate * period > 0 else -np.inf
        size, state = _keep_by_skipping(offsets[u], offsets[u + 1], scale, state, kept, size)
    return size


@inline_kernel
def _keep_by_skipping(
    first: int, stop: int, scale: float, state: Any, kept: Ints, size: int
) -> Any:
    """Keep some of one node's arcs, by drawing the gaps. Returns the new size and state."""
    state += STEP
    arc = first + geometric(state, scale)
    while arc < stop:
        kept[size] = arc
        size += 1
        state += STEP
        arc += 1 + geometric(state, scale)
    return size, state
