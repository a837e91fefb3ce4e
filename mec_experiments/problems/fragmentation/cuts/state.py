"""The problem and the state of the annealing, as kernels take them.

Where links are removed, each link becomes one more node between its two ends, with the mass 0. So
every item is a node here. The energy is a sum over the components, of a power of their mass.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, inline_kernel
from mec_experiments.methods.random_draws import uniform

NEVER_ACCEPTED = 20  # a move that costs this many temperatures needs no draw


class Problem(NamedTuple):
    """`prices` are infinite for nodes that must stay. `energies` has a component's, by its mass.

    A node that is out keeps its entry of `own_energies`. Where pairs count, that is the energy of
    the pairs within its own mass, which no removal parts.

    The nodes from `first_item` on stand for links, unless that is 0. A set's *load* is the larger
    of its count and its cost, each times its factor here. Both limits come to the load `full`.
    """

    offsets: Ints
    targets: Ints
    masses: Ints
    prices: Floats
    energies: Floats
    own_energies: Floats
    first_item: int
    load_per_item: float
    load_per_cost: float
    full: float


class Components(NamedTuple):
    """What a survey finds. Moves keep it roughly up to date, and the next survey makes it exact.

    Removing node u would split `split_masses[u]` off the main part of its component, in pieces
    whose energies and u's own add up to `split_energies[u]`. Labels that moves have merged form a
    union-find forest.
    """

    labels: Ints  # by node
    parents: Ints  # by label
    masses: Ints  # by label
    split_masses: Ints
    split_energies: Floats


class Sweep(NamedTuple):
    """The state within one sweep, in which each node moves once at most.

    `used` has the count and the cost of the nodes that are out. A unit of load costs the energy
    `price` at the load `target`, and more above it, which keeps the load near there.
    """

    is_out: Bools
    has_moved: Bools
    used: Floats
    temperature: float
    price: float
    target: float


@inline_kernel
def load_of(problem: Problem, count: float, cost: float) -> float:
    return max(count * problem.load_per_item, cost * problem.load_per_cost)


@inline_kernel
def penalty(problem: Problem, sweep: Sweep, count: float, cost: float) -> float:
    """The energy for taking out this many more nodes at this cost. Both may be negative."""
    if cost == np.inf:
        return np.inf
    before = load_of(problem, sweep.used[0], sweep.used[1])
    after = load_of(problem, sweep.used[0] + count, sweep.used[1] + cost)
    excess = ((before + after) / 2 - sweep.target) / np.sqrt(problem.full)
    return float(sweep.price * (after - before) * max(0.05, 1 + excess))


@inline_kernel
def accepts(sweep: Sweep, change: float, state: Any) -> bool:
    """Metropolis's rule."""
    if change > NEVER_ACCEPTED * sweep.temperature:
        return False
    return change <= 0 or bool(uniform(state) < np.exp(-change / sweep.temperature))


@inline_kernel
def move(problem: Problem, sweep: Sweep, u: Any, out: bool) -> None:
    sweep.is_out[u], sweep.has_moved[u] = out, True
    sign = 1 if out else -1
    sweep.used[0] += sign
    sweep.used[1] += sign * problem.prices[u]
