"""SI and SIS: how many are infected after some steps, from every node.

A sample fixes, for every step, which arcs transmit and which nodes recover. Those draws do not
depend on who is infected, so the outbreaks from all sources can share them, and each still follows
the model exactly. Sources take their turn 64 at a time: a node has a word, with a bit for each
outbreak in which it is infected. A draw follows from the sample, the step and the node, so it is
made only where an outbreak needs it, and never stored.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.spreading.percolation import DRAW_EACH_ABOVE
from mec_experiments.spreading.temporal.transmissions import WIDTH, lowest_bit

DRAWN_AT_ONCE = 4
ONE = np.uint64(1)


class Outbreaks(NamedTuple):
    """A word per node for the outbreaks in which it is `infected`, or `exposed` in this step.

    `active` begins with the nodes that have any bit set.
    """

    infected: Any
    exposed: Any
    active: Ints


class Arcs(NamedTuple):
    """Each arc's chance, and the `highest` among each node's with its `geometric_scale`."""

    offsets: Ints
    sources: Ints
    targets: Ints
    chances: Floats
    highest: Floats
    scales: Floats


def order_of_turns(network: Network) -> Ints:
    """Sources that are near each other share more work. No result depends on this order."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = reverse_cuthill_mckee(network.matrix(), symmetric_mode=not network.directed)
    return np.array(order, dtype=np.uint32)


@kernel
def outbreaks_after_steps(
    offsets: Ints,
    targets: Ints,
    turns: Ints,
    steps: int,
    recovery: float,
    seed: int,
    first: int,
    last: int,
    total: Floats,
    squares: Floats,
    chances: Floats,
) -> None:
    """Add up the number infected from each node, and its square, over samples first to last - 1."""
    nodes, kept = len(total), np.empty(len(targets) + 1, dtype=np.uint32)
    highest, scales = highest_chances(offsets, chances)
    sources = np.repeat(np.arange(nodes), np.diff(offsets)).astype(np.uint32)
    arcs = Arcs(offsets, sources, targets.astype(np.uint32), chances, highest, scales)
    infected, active = np.zeros(nodes, dtype=np.uint64), np.empty(nodes + 1, dtype=np.uint32)
    outbreaks, sizes = Outbreaks(infected, np.zeros_like(infected), active), np.zeros(WIDTH)
    for sample in range(first, last):
        for block in range(0, nodes, WIDTH):
            origins = turns[block : block + WIDTH]
            count = len(origins)
            for bit, origin in enumerate(origins):
                active[bit], infected[origin] = origin, ONE << np.uint64(bit)
            for step in range(steps):
                draws = stream(stream(seed, sample), step)
                live = kept[: _keep_live_arcs(arcs, active[:count], draws, kept)]
                count = _advance(arcs, live, outbreaks, count, recovery, draws)
            for u in active[:count]:
                word, infected[u] = infected[u], 0
                while word:
                    sizes[lowest_bit(word)] += 1
                    word &= word - ONE
            for bit, origin in enumerate(origins):
                total[origin] += sizes[bit]
                squares[origin] += sizes[bit] ** 2
                sizes[bit] = 0


@kernel
def _keep_live_arcs(arcs: Arcs, nodes: Ints, draws: Any, kept: Ints) -> int:
    """Put the arcs out of these nodes that transmit into `kept`, and return their number."""
    size = np.uint64(0)
    for u in nodes:
        arc, stop = np.uint64(arcs.offsets[u]), np.uint64(arcs.offsets[u + 1])
        if arcs.highest[u] > DRAW_EACH_ABOVE:
            # Branches on a draw or a degree would be unpredictable, so there are few of them.
            while arc < stop:
                for _ in range(DRAWN_AT_ONCE):
                    chance = arcs.chances[min(arc, stop - ONE)]
                    kept[size] = arc
                    size += np.uint64((uniform(draws + arc * STEP) < chance) & (arc < stop))
                    arc += ONE
            continue
        # Skip ahead as if all arcs had the node's highest chance, and thin out those that have not.
        state = stream(draws, u)
        arc += np.uint64(geometric(state, arcs.scales[u]))
        while arc < stop:
            kept[size] = arc
            size += np.uint64(uniform(~state) * arcs.highest[u] < arcs.chances[arc])
            state += STEP
            arc += ONE + np.uint64(geometric(state, arcs.scales[u]))
    return int(size)


@kernel
def _advance(
    arcs: Arcs, live: Ints, outbreaks: Outbreaks, count: int, recovery: float, draws: Any
) -> int:
    """Take one step along the `live` arcs from `count` active nodes. Returns their new number."""
    infected, exposed, active = outbreaks
    listed, still_active = np.uint64(count), np.uint64(0)
    for arc in live:
        v = active[listed] = arcs.targets[arc]
        listed += np.uint64((infected[v] | exposed[v]) == 0)
        exposed[v] |= infected[arcs.sources[arc]]
    for u in active[:listed]:
        caught = exposed[u] & ~infected[u]  # only a susceptible node can catch it
        recovers = recovery == 1 or (recovery > 0 and uniform(~draws + u * STEP) < recovery)
        infected[u] = caught if recovers else caught | infected[u]
        exposed[u], active[still_active] = 0, u
        still_active += np.uint64(infected[u] != 0)
    return int(still_active)
