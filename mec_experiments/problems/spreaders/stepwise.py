"""SI and SIS: how many are infected after some steps, from every node.

A sample fixes, for every step, which arcs transmit and which nodes recover. Those draws do not
depend on who is infected, so the outbreaks from all sources can share them, and each still follows
the model exactly. Sources take their turn 64 at a time: a node has a word, with a bit for each
outbreak in which it is infected. A draw follows from the sample, the step and the node, so it is
made only where an outbreak needs it, and never stored.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.spreading.temporal.transmissions import WIDTH, lowest_bit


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
    targets: Ints
    chances: Floats
    highest: Floats
    scales: Floats


@kernel
def outbreaks_after_steps(
    offsets: Ints,
    targets: Ints,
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
    nodes, one = len(total), np.uint64(1)
    highest, scales = highest_chances(offsets, chances)
    arcs = Arcs(offsets, targets, chances, highest, scales)
    infected, active = np.zeros(nodes, dtype=np.uint64), np.empty(nodes + 1, dtype=np.uint32)
    outbreaks, sizes = Outbreaks(infected, np.zeros_like(infected), active), np.zeros(WIDTH)
    for sample in range(first, last):
        for block in range(0, nodes, WIDTH):
            count = sources = min(WIDTH, nodes - block)
            for bit in range(sources):
                active[bit], infected[block + bit] = block + bit, one << np.uint64(bit)
            for step in range(steps):
                draws = stream(stream(seed, sample), step)
                count = _advance(arcs, outbreaks, count, recovery, draws)
            for u in active[:count]:
                word, infected[u] = infected[u], 0
                while word:
                    sizes[lowest_bit(word)] += 1
                    word &= word - one
            for bit in range(sources):
                total[block + bit] += sizes[bit]
                squares[block + bit] += sizes[bit] ** 2
                sizes[bit] = 0


@kernel
def _advance(arcs: Arcs, outbreaks: Outbreaks, count: int, recovery: float, draws: Any) -> int:
    """Take one step from `count` active nodes, and return their new number."""
    infected, exposed, active = outbreaks
    listed = count
    for u in active[:count]:
        # Skip ahead as if all arcs had the node's highest chance, and thin out those that have not.
        state = stream(draws, u)
        arc = arcs.offsets[u] + geometric(state, arcs.scales[u])
        while arc < arcs.offsets[u + 1]:
            chance, v = arcs.chances[arc], arcs.targets[arc]
            if chance == arcs.highest[u] or uniform(~state) * arcs.highest[u] < chance:
                active[listed] = v
                listed += (infected[v] | exposed[v]) == 0
                exposed[v] |= infected[u]
            state += STEP
            arc += 1 + geometric(state, arcs.scales[u])
    count = 0
    for u in active[:listed]:
        if recovery > 0 and uniform(stream(~draws, u)) < recovery:
            infected[u] = exposed[u] & ~infected[u]  # only a susceptible node can catch it
        else:
            infected[u] |= exposed[u]
        exposed[u], active[count] = 0, u
        count += infected[u] != 0
    return count
