"""The loop of the annealing: survey, keep the best cut so far, try moves, and adjust the price."""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.random_draws import STEP, stream, uniform
from mec_experiments.problems.fragmentation.cuts.link_moves import (
    label_at,
    try_merging,
    try_shifting,
)
from mec_experiments.problems.fragmentation.cuts.node_moves import (
    Sides,
    room_for_sides,
    try_putting_back,
    try_removing,
)
from mec_experiments.problems.fragmentation.cuts.state import (
    Components,
    Problem,
    Sweep,
    load_of,
    move,
)
from mec_experiments.problems.fragmentation.cuts.survey import survey

MERGES_PER_SWEEP = 2


class Best(NamedTuple):
    """`score` has the largest mass if that is what counts, or else 0, and then the energy."""

    is_out: Bools
    score: Floats


@kernel
def run_sweeps(
    problem: Problem,
    is_out: Bools,
    best: Best,
    by_largest: bool,
    price: float,
    step: float,
    temperatures: Floats,
    loads: Floats,
    seed: int,
) -> float:
    """Anneal `is_out` in place, and return the new price.

    Each sweep has a load to aim for, and a temperature in units of the price. The price rises while
    the load is too high, so it settles at what one more removal gains. A sweep changes its
    logarithm by `step` at most.
    """
    sides, has_moved = room_for_sides(len(is_out)), np.zeros(len(is_out), dtype=np.bool_)
    for index in range(len(temperatures)):
        parts, energy, largest = survey(problem, is_out)
        cut = np.flatnonzero(is_out)
        used = np.array([len(cut), problem.prices[cut].sum()])
        score = largest * 1.0 if by_largest else 0.0, energy
        fits = load_of(problem, used[0], used[1]) <= problem.full * (1 + 1e-14)
        if fits and score < (best.score[0], best.score[1]):
            best.is_out[:], best.score[0], best.score[1] = is_out, score[0], score[1]
        has_moved[:] = False
        sweep = Sweep(is_out, has_moved, used, temperatures[index] * price, price, loads[index])
        excess = _sweep(problem, parts, sweep, sides, cut, stream(seed, index))
        price *= np.exp(step * max(-1.0, min(1.0, excess / np.sqrt(problem.full))))
        price = min(max(price, problem.energies[2] / 2), problem.energies[-1])
    return price


@kernel
def _sweep(
    problem: Problem, parts: Components, sweep: Sweep, sides: Sides, cut: Ints, state: Any
) -> float:
    """Try about one move for each item of the cut, and return the load's mean excess.

    It ends on a load just under the target if it can, since only such a cut can become the best.
    """
    nodes, first_item = len(sweep.is_out), problem.first_item
    least = max(len(cut), min(nodes // 16, 50))
    excess, attempts = 0.0, 0
    while attempts < 2 * least + 2:
        over = load_of(problem, sweep.used[0], sweep.used[1]) - sweep.target
        if attempts > least and -1 < over <= 0:
            break
        excess, attempts = excess + over, attempts + 1
        state = stream(state, 0)
        for draw in (1, 2):
            item = first_item + int(uniform(stream(state, draw)) * (nodes - first_item))
            try_removing(problem, parts, sweep, item, ~stream(state, draw))
        if first_item:
            node = int(uniform(stream(state, 3)) * first_item)
            try_shifting(problem, parts, sweep, node, nodes + node, ~stream(state, 3))
        item = cut[int(uniform(state) * len(cut))] if len(cut) else 0
        if not sweep.is_out[item] or sweep.has_moved[item]:
            continue
        if not first_item:
            try_putting_back(problem, parts, sweep, sides, item, state + STEP)
        elif attempts <= MERGES_PER_SWEEP:
            try_merging(problem, parts, sweep, cut, item, state + STEP)
        else:
            _try_restoring(problem, parts, sweep, item, state + STEP)
    return excess / attempts


@inline_kernel
def _try_restoring(
    problem: Problem, parts: Components, sweep: Sweep, link: Any, state: Any
) -> None:
    """A link within one component is of no use. Else one of its ends may go over to the other."""
    end = int(uniform(~state) * 2)
    to = label_at(problem, parts, link, 1 - end)
    if label_at(problem, parts, link, end) == to:
        move(problem, sweep, link, False)
    else:
        try_shifting(problem, parts, sweep, problem.targets[problem.offsets[link] + end], to, state)
