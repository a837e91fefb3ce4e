"""Moves of a cut made of nodes."""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, inline_kernel, kernel
from mec_experiments.methods.random_draws import STEP, uniform
from mec_experiments.problems.fragmentation.cuts.state import (
    Components,
    Problem,
    Sweep,
    accepts,
    move,
    penalty,
)
from mec_experiments.spreading.percolation import find_root

INDECISION = 8  # in temperatures: how far apart joining and cutting may lie, and both be tried


class Sides(NamedTuple):
    """The components that a node touches. The other arrays go by label, for those in `labels`."""

    labels: Ints
    neighbours: Ints  # how many it has there, and 0 again after each move
    costs: Floats  # of removing them
    lost_masses: Ints  # their own, and what would split off with them
    split_energies: Floats
    is_joined: Bools


@kernel
def room_for_sides(nodes: int) -> Sides:
    labels, neighbours, lost_masses = np.zeros((3, 2 * nodes), dtype=np.int32)
    costs, split_energies = np.zeros((2, 2 * nodes))
    is_joined = np.zeros(2 * nodes, dtype=np.bool_)
    return Sides(labels, neighbours, costs, lost_masses, split_energies, is_joined)


@inline_kernel
def try_removing(problem: Problem, parts: Components, sweep: Sweep, u: Any, state: Any) -> None:
    if sweep.is_out[u] or sweep.has_moved[u]:
        return
    label = find_root(parts.parents, parts.labels[u])
    mass = parts.masses[label]
    rest = max(0, mass - problem.masses[u] - parts.split_masses[u])
    change = problem.energies[rest] + parts.split_energies[u] - problem.energies[mass]
    if accepts(sweep, change + penalty(problem, sweep, 1, problem.prices[u]), state):
        move(problem, sweep, u, True)
        parts.masses[label] = rest


@inline_kernel
def try_putting_back(
    problem: Problem, parts: Components, sweep: Sweep, sides: Sides, u: Any, state: Any
) -> None:
    """Each component that u touches joins it, or is cut off by removing u's neighbours there.

    So one move can shift a cut by a step, give up a part of it, or start a new component.
    """
    energies, count = problem.energies, _list_sides(problem, parts, sweep, sides, u)
    own_mass, added, cost = problem.masses[u], -1, -problem.prices[u]
    change = energies[own_mass] - problem.own_energies[u]
    for index in range(count):
        state += STEP
        drawn = index + int(uniform(state) * (count - index))
        label = sides.labels[drawn]
        sides.labels[drawn], sides.labels[index] = sides.labels[index], label
        mass = parts.masses[label]
        joining = energies[own_mass + mass] - energies[own_mass] - energies[mass]
        rest = max(0, mass - sides.lost_masses[label])
        cutting = energies[rest] + sides.split_energies[label] - energies[mass]
        cutting_penalty = penalty(problem, sweep, sides.neighbours[label], sides.costs[label])
        noise = INDECISION * sweep.temperature * (uniform(~state) - 0.5)
        sides.is_joined[label] = joining < cutting + cutting_penalty + noise
        if sides.is_joined[label]:
            change, own_mass = change + joining, own_mass + mass
        else:
            change += cutting
            added, cost = added + sides.neighbours[label], cost + sides.costs[label]
    if accepts(sweep, change + penalty(problem, sweep, added, cost), state + STEP):
        _put_back(problem, parts, sweep, sides, count, u, own_mass)
    for index in range(count):
        sides.neighbours[sides.labels[index]] = 0


@inline_kernel
def _list_sides(problem: Problem, parts: Components, sweep: Sweep, sides: Sides, u: Any) -> int:
    """Fill `sides` for u, and return their number."""
    count = 0
    for arc in range(problem.offsets[u], problem.offsets[u + 1]):
        v = problem.targets[arc]
        if sweep.is_out[v]:
            continue
        label = find_root(parts.parents, parts.labels[v])
        if not sides.neighbours[label]:
            sides.costs[label] = sides.lost_masses[label] = sides.split_energies[label] = 0
            sides.labels[count] = label
            count += 1
        sides.neighbours[label] += 1
        sides.costs[label] += problem.prices[v]
        sides.lost_masses[label] += problem.masses[v] + parts.split_masses[v]
        sides.split_energies[label] += parts.split_energies[v]
    return count


@inline_kernel
def _put_back(
    problem: Problem, parts: Components, sweep: Sweep, sides: Sides, count: int, u: Any, mass: Any
) -> None:
    for arc in range(problem.offsets[u], problem.offsets[u + 1]):
        v = problem.targets[arc]
        if not sweep.is_out[v] and not sides.is_joined[find_root(parts.parents, parts.labels[v])]:
            move(problem, sweep, v, True)
    own = parts.labels[u] = len(parts.labels) + u
    parts.masses[own] = mass
    for index in range(count):
        label = sides.labels[index]
        if sides.is_joined[label]:
            parts.parents[label] = own
        else:
            parts.masses[label] = max(0, parts.masses[label] - sides.lost_masses[label])
    move(problem, sweep, u, False)
