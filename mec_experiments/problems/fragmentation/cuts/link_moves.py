"""Moves of a cut made of links. Each link is a node whose two arcs lead to its ends."""

from typing import Any

from mec_experiments.methods import Ints, inline_kernel
from mec_experiments.problems.fragmentation.cuts.state import (
    Components,
    Problem,
    Sweep,
    accepts,
    move,
    penalty,
)
from mec_experiments.spreading.percolation import find_root


@inline_kernel
def label_at(problem: Problem, parts: Components, link: Any, end: int) -> Any:
    """The component at the link's end 0 or 1."""
    return find_root(parts.parents, parts.labels[problem.targets[problem.offsets[link] + end]])


@inline_kernel
def try_shifting(
    problem: Problem, parts: Components, sweep: Sweep, u: Any, to: Any, state: Any
) -> None:
    """Move node u into the component `to`: restore its links there, and cut those that it has now.

    What hangs from u by a single link comes along, so that link stays.
    """
    own = find_root(parts.parents, parts.labels[u])
    if sweep.has_moved[u] or own == to:
        return
    carried, added, cost = problem.masses[u], 0, 0.0
    for arc in range(problem.offsets[u], problem.offsets[u + 1]):
        link = problem.targets[arc]
        if _changes(problem, parts, sweep, u, link, to):
            sign = -1 if sweep.is_out[link] else 1
            added, cost = added + sign, cost + sign * problem.prices[link]
        elif not sweep.is_out[link]:
            carried += parts.split_masses[link]
    energies, carried = problem.energies, min(carried, parts.masses[own])
    change = energies[parts.masses[own] - carried] - energies[parts.masses[own]]
    change += energies[parts.masses[to] + carried] - energies[parts.masses[to]]
    if accepts(sweep, change + penalty(problem, sweep, added, cost), state):
        for arc in range(problem.offsets[u], problem.offsets[u + 1]):
            link = problem.targets[arc]
            if _changes(problem, parts, sweep, u, link, to):
                move(problem, sweep, link, not sweep.is_out[link])
        parts.labels[u], sweep.has_moved[u] = to, True
        parts.masses[own] -= carried
        parts.masses[to] += carried


@inline_kernel
def _changes(problem: Problem, parts: Components, sweep: Sweep, u: Any, link: Any, to: Any) -> bool:
    """Whether one of u's links is restored or cut when u moves."""
    if sweep.is_out[link]:
        return bool(to in (label_at(problem, parts, link, 0), label_at(problem, parts, link, 1)))
    return not 0 < parts.split_masses[link] <= parts.split_masses[u]


@inline_kernel
def try_merging(
    problem: Problem, parts: Components, sweep: Sweep, cut: Ints, link: Any, state: Any
) -> None:
    """Restore all links of the `cut` that lie between the components at the ends of this one."""
    one, other = label_at(problem, parts, link, 0), label_at(problem, parts, link, 1)
    if one == other:
        return
    count, cost = 0, 0.0
    for parallel in cut:
        if _lies_between(problem, parts, sweep, parallel, one, other):
            count, cost = count + 1, cost + problem.prices[parallel]
    energies, mass = problem.energies, parts.masses[one] + parts.masses[other]
    change = energies[mass] - energies[parts.masses[one]] - energies[parts.masses[other]]
    if accepts(sweep, change + penalty(problem, sweep, -count, -cost), state):
        for parallel in cut:
            if _lies_between(problem, parts, sweep, parallel, one, other):
                move(problem, sweep, parallel, False)
        parts.parents[other], parts.masses[one] = one, mass


@inline_kernel
def _lies_between(
    problem: Problem, parts: Components, sweep: Sweep, link: Any, one: Any, other: Any
) -> bool:
    ends = label_at(problem, parts, link, 0), label_at(problem, parts, link, 1)
    return bool(
        sweep.is_out[link] and min(ends) == min(one, other) and max(ends) == max(one, other)
    )
