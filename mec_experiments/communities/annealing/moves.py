"""Moving single nodes between modules, by simulated annealing and then greedily."""

import math
from typing import Any

import numpy as np

from mec_experiments.communities.annealing.level import (
    ENTER,
    EXIT,
    LANDING,
    LEAVING,
    RATE,
    Level,
    totals,
)
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.kernels import inline_kernel
from mec_experiments.methods.random_draws import STEP, mix, stream

# After the five columns of `level.py`, a module's row has its terms of the map equation, its number
# of nodes, and the flow between it and the node that is being moved.
COST, MEMBERS, BETWEEN = 5, 6, 7
ROUNDING = 1e-14
# What a node is charged for a module that it has no link to, so that it joins none for nothing.
UNLINKED = 4 * ROUNDING
# Subtract T times a Gumbel number from each module's cost, and take the cheapest: that draws a
# module with the probability exp(-cost / T), up to a factor.
NOISE = np.array([round(-math.log(-math.log((i + 0.5) / 256)), 9) for i in range(256)])
# A node whose next best module costs this many T more stays put until a neighbour moves.
FROZEN = 5.0
_HALF = np.uint64(32)
_MIDDLES = 1 + (np.arange(256) + 0.5) / 256
_LOGS = np.array([(1 / middle, math.log2(middle)) for middle in _MIDDLES])
_SERIES = tuple((-1) ** k / (k + 1) / math.log(2) for k in range(5))


@inline_kernel
def plogp(x: float) -> Any:
    """x log₂ x to the last few bits, from a table and a short series. 0 below the least rate."""
    x = max(x, 1e-300)
    bits = np.float64(x).view(np.int64)
    row = np.uint64(bits >> 44 & 255)
    r = np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64) * _LOGS[row, 0] - 1
    a, b, c, d, e = _SERIES
    square = r * r
    series = r * a + square * ((b + r * c) + square * (d + r * e))
    return x * ((bits >> 52) - 1023 + _LOGS[row, 1] + series)


@inline_kernel
def cost(enter: float, exit_: float, rate: float) -> Any:
    """A module's own terms of the map equation."""
    leaving = plogp(exit_)
    return plogp(exit_ + rate) - leaving - (leaving if enter == exit_ else plogp(enter))


def move(
    level: Level,
    modules: Ints,
    temperatures: Floats,
    seed: int,
    confines: Ints | None = None,
    index_weight: float = 1.0,
) -> float:
    """Sweep once per temperature, and return the running codelength plus Σ plogp(visit rate).

    A node tries its neighbours' modules, an empty one, and those of random nodes: with directions
    or teleportation, modules that share no link can be shorter together. `confines` is a coarser
    partition: a node then tries only the modules of neighbours in its own part of that.

    An `index_weight` above 1 pretends that the index codebook is used that much more. That favours
    larger modules, and the number returned is then no codelength.
    """
    stop_if_abandoned()
    room = np.zeros(8 * len(modules) + 8)
    start = -room.ctypes.data % 64 // 8  # a row then fills one line of the processor's cache
    table = room[start : start + 8 * len(modules)]
    return _sweeps(
        level,
        modules,
        temperatures,
        seed,
        modules[:0] if confines is None else confines,
        index_weight,
        table.reshape(-1, 8),
    )


@kernel
def _sweeps(
    level: Level,
    modules: Ints,
    temperatures: Floats,
    seed: int,
    confines: Ints,
    index_weight: float,
    table: Floats,
) -> float:
    """`table` has a row per module, so that a move is priced from two rows and the index rate."""
    count, state = len(modules), stream(seed, 0)
    empty, empties = _fill(level, modules, table)
    index_rate = table[:, ENTER].sum() * index_weight
    candidates = np.empty(count + 6, dtype=np.uint32)  # the modules that the node in hand tries
    terms = np.empty(4 * len(candidates))  # of the map equation, which joining each would change
    margins = np.zeros(count, dtype=np.float32)  # how much more its next best module costs
    # Runs of nodes keep a large network's arcs in the order in which they are stored.
    run = 1 + count // 4096
    starts = _shuffled(np.arange(0, count, run), stream(seed, 1))
    for temperature in temperatures:
        moved = False
        for start in starts:
            for u in range(start, min(start + run, count)):
                if margins[u] > FROZEN * temperature:
                    continue
                state += STEP
                current, bits = modules[u], mix(state)
                found = _gather(level, u, modules, confines, table, candidates)
                if not len(confines):
                    has_no_link = level.offsets[u] == level.offsets[u + 1]
                    for draw in range(4 if has_no_link or count <= 64 else 1):
                        random_node = (stream(bits, draw) >> _HALF) * np.uint64(count) >> _HALF
                        if table[modules[random_node], BETWEEN] == 0:
                            candidates[found] = modules[random_node]
                            found += 1
                    if table[current, MEMBERS] > 1:
                        candidates[found] = empty[empties - 1]
                        found += 1
                best, flow_with_current, flow_with_best, margins[u] = _choose(
                    level.nodes,
                    u,
                    current,
                    candidates,
                    found,
                    table,
                    terms,
                    index_rate,
                    temperature,
                    bits,
                )
                if best == current:
                    continue
                modules[u] = best
                moved = True
                index_rate += flow_with_current - flow_with_best
                if table[best, MEMBERS] == 0:
                    empties -= 1
                _shift(table[best], level.nodes[u], flow_with_best, 1.0)
                _shift(table[current], level.nodes[u], flow_with_current, -1.0)
                if not table[current, MEMBERS]:
                    empty[empties] = current
                    empties += 1
                for v in level.targets[level.offsets[u] : level.offsets[u + 1]]:
                    margins[np.uint32(v)] = 0
        if not moved and not temperature:
            break
    return float(plogp(index_rate) + table[:, COST].sum())


@kernel
def _fill(level: Level, modules: Ints, table: Floats) -> tuple[Ints, int]:
    """Fill the table, and return a stack of the empty modules with its height."""
    totals(level, modules, table)
    for module in modules:
        table[module, MEMBERS] += 1
    empty, empties = np.zeros(len(modules), dtype=np.int32), 0
    for module in range(len(modules) - 1, -1, -1):
        row = table[module]
        if row[MEMBERS]:
            row[COST] = cost(row[ENTER], row[EXIT], row[RATE])
        else:
            empty[empties] = module
            empties += 1
    return empty, empties


@inline_kernel
def _gather(
    level: Level, u: int, modules: Ints, confines: Ints, table: Floats, candidates: Ints
) -> Any:
    """List the modules of u's neighbours in `candidates`, and sum the flow to each."""
    found = 0
    for arc in range(np.uint64(level.offsets[u]), np.uint64(level.offsets[u + 1])):
        v = np.uint32(level.targets[arc])
        if not len(confines) or confines[v] == confines[u]:
            # Always written, and kept only if new: a branch here would be erratic.
            candidates[found] = other = np.uint32(modules[v])
            found += table[other, BETWEEN] == 0
            table[other, BETWEEN] += level.flows[arc]
    return found


@inline_kernel
def _choose(
    nodes: Floats,
    u: int,
    current: int,
    candidates: Ints,
    found: int,
    table: Floats,
    terms: Floats,
    index_rate: float,
    temperature: float,
    bits: Any,
) -> Any:
    """Draw a module for node u at this temperature, and clear the flows that `_gather` summed.

    Returns that module, the node's flow with its current module and with that one, and the margin
    by which the cheapest module beats the next. After a move above temperature 0 the margin is 0.

    Most of the search's time is spent here. So it takes no row or slice of an array, whose
    references numba would count, and the logarithms have a loop of their own, which is vectorised.
    """
    enter, exit_, rate = nodes[u, ENTER], nodes[u, EXIT], nodes[u, RATE]
    leaving, landing = nodes[u, LEAVING], nodes[u, LANDING]
    flow_with_current = (
        table[current, BETWEEN]
        + leaving * (table[current, LANDING] - landing)
        + landing * (table[current, LEAVING] - leaving)
    )
    without_node = cost(
        table[current, ENTER] - enter + flow_with_current,
        table[current, EXIT] - exit_ + flow_with_current,
        table[current, RATE] - rate,
    )
    for index in range(found):
        module, place = candidates[index], 4 * index
        shared = _flow_with(table, module, leaving, landing)
        terms[place] = table[module, ENTER] + enter - shared
        terms[place + 1] = joint_exit = table[module, EXIT] + exit_ - shared
        terms[place + 2] = joint_exit + (table[module, RATE] + rate)
        terms[place + 3] = index_rate + flow_with_current - shared
    for place in range(4 * found):
        terms[place] = plogp(terms[place])

    cheapest = plogp(index_rate) + table[current, COST] - without_node
    if table[current, BETWEEN] == 0 and table[current, MEMBERS] > 1:
        cheapest += UNLINKED
    cheapest_with_noise = cheapest - ROUNDING - temperature * NOISE[bits & np.uint64(255)]
    best, flow_with_best, second_cheapest = current, 0.0, np.inf
    for index in range(found):
        module, place = candidates[index], 4 * index
        if module != current:
            value = terms[place + 2] - terms[place + 1] - terms[place]  # its `cost` with the node
            value += terms[place + 3] - table[module, COST]
            if table[module, BETWEEN] == 0 and table[module, MEMBERS] > 0:
                value += UNLINKED
            second_cheapest = min(second_cheapest, max(cheapest, value))
            cheapest = min(cheapest, value)
            bits = bits * np.uint64(6364136223846793005) + STEP  # a linear congruential step
            value -= temperature * NOISE[bits >> np.uint64(56)]
            if value < cheapest_with_noise:
                cheapest_with_noise, best = value, module
                flow_with_best = _flow_with(table, module, leaving, landing)
        table[module, BETWEEN] = 0.0
    margin = second_cheapest - cheapest + 1e-30 if best == current or not temperature else 0.0
    return best, flow_with_current, flow_with_best, margin


@inline_kernel
def _flow_with(table: Floats, module: Any, leaving: float, landing: float) -> Any:
    """The flow between the node in hand and another module, along links and by teleportation."""
    linked = table[module, BETWEEN]
    return linked + leaving * table[module, LANDING] + landing * table[module, LEAVING]


@inline_kernel
def _shift(row: Floats, node: Floats, shared: float, sign: float) -> None:
    """Add a node to a module, or take it out. An empty module keeps no rounding error."""
    row[MEMBERS] += sign
    for column in range(5):
        not_crossing = shared if column <= EXIT else 0.0
        row[column] += sign * (node[column] - not_crossing)
        if row[MEMBERS] == 0:
            row[column] = 0.0
    row[COST] = cost(row[ENTER], row[EXIT], row[RATE])


@kernel
def _shuffled(items: Ints, state: Any) -> Ints:
    for i in range(1, len(items)):
        state += STEP
        j = mix(state) % np.uint64(i + 1)
        items[i], items[j] = items[j], items[i]
    return items
