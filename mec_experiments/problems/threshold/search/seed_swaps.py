"""Swapping seeds at one temperature, for the mean activation over several draws of thresholds."""

from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.problems.threshold.search.merits import summed
from mec_experiments.problems.threshold.search.trial_cascades import Arcs

# A swap is given up once its mean gain is so many standard errors short, after so many draws.
STANDARD_ERRORS, FEWEST_DRAWS = 1.0, 4
NEARBY = 0.3  # the share of swaps that move a seed by one or two links
MOST_ADDED = 4  # in one swap, if a dear seed makes room for cheap ones
INACTIVE, QUEUED = 0, -1


class Market(NamedTuple):
    """Each row of `rankings` has all candidates, the most promising first.

    `prices` has each node's cost as a share of the money, and is infinite for other nodes.
    """

    rankings: Ints
    prices: Floats
    most: int


class Cascades(NamedTuple):
    """The first three have a row per draw. Unlike a trial cascade, these can lose any seed."""

    lacking: Floats  # the weight of active in-neighbours that each node still needs
    turns: Ints  # when each active node turned, by the clock
    spare: Floats  # how far those that turned before it exceed its need
    is_seed: Bools
    queue: Ints
    clock: Ints  # its one entry counts the arcs and nodes that were read, and so the work too


@kernel
def swap_seeds(
    arcs: Arcs,
    needs: Floats,
    values: Floats | None,
    market: Market,
    already: Ints,
    seeds: Ints,
    temperature: float,
    swaps: int,
    most_reads: float,
    random: np.random.Generator,
) -> Ints:
    """The seeds after so many tries, or fewer if the reads run out. `needs` is used up.

    The `values` should be about 1, as the noise of a gain is taken to be at least that.
    """
    draws, nodes = needs.shape
    is_seed, queue = np.zeros(nodes, dtype=np.bool_), np.empty(nodes, dtype=np.int64)
    turns, clock = np.zeros((draws, nodes), dtype=np.int64), np.zeros(1, dtype=np.int64)
    state = Cascades(needs, turns, np.zeros((draws, nodes)), is_seed, queue, clock)
    is_seed[already], is_seed[seeds] = True, True
    for draw in range(draws):
        _change(arcs, values, state, draw, np.flatnonzero(is_seed), seeds[:0])
    size, money = len(seeds), 1 - market.prices[seeds].sum()
    seeds = np.concatenate((seeds, np.zeros(market.most - size, dtype=np.int64)))
    most_reads += clock[0]
    for _ in range(swaps):
        if clock[0] > most_reads:
            break
        added, kept, left = _proposal(arcs, market, is_seed, seeds[:size], money, random)
        least = temperature * np.log(1 - random.random())
        first = _below(draws, random)
        if len(added) and _stands(arcs, values, state, added, seeds[kept:size], least, first):
            size, money = kept + len(added), left
            seeds[kept:size] = added
    return seeds[:size]


@kernel
def _proposal(
    arcs: Arcs,
    market: Market,
    is_seed: Bools,
    seeds: Ints,
    money: float,
    random: np.random.Generator,
) -> tuple[Ints, int, float]:
    """The nodes to add, the number of seeds to keep, and the money that would be left.

    The seeds to drop are moved to the end of `seeds`.
    """
    added, count, kept = np.empty(MOST_ADDED, dtype=np.int64), 0, len(seeds)
    place = _below(kept, random)
    u = _promising(market, kept, random)
    if random.random() < NEARBY:
        u = seeds[place]
        for _ in range(1 + _below(2, random)):
            if arcs.offsets[u + 1] > arcs.offsets[u]:
                step = _below(arcs.offsets[u + 1] - arcs.offsets[u], random)
                u = int(arcs.targets[arcs.offsets[u] + step])
    if is_seed[u] or market.prices[u] > 1:
        return added[:0], kept, money
    while kept and (kept == market.most or market.prices[u] > money):
        kept -= 1
        seeds[place], seeds[kept] = seeds[kept], seeds[place]
        money += market.prices[seeds[kept]]
        place = _below(kept, random)
    for _ in range(2 * MOST_ADDED):
        if not is_seed[u] and market.prices[u] <= money and u not in added[:count]:
            added[count] = u
            count += 1
            money -= market.prices[u]
        if count == MOST_ADDED or kept + count == market.most:
            break
        u = _promising(market, kept, random)
    return added[:count], kept, money


@kernel
def _promising(market: Market, size: int, random: np.random.Generator) -> int:
    """A candidate, whose chance is inverse to its rank plus the number of seeds."""
    rankings, shift = market.rankings, size + 1
    count = rankings.shape[1]
    place = int(shift * (1 + count / shift) ** random.random() - shift)
    return int(rankings[_below(len(rankings), random), min(place, count - 1)])


@kernel
def _below(count: int, random: np.random.Generator) -> int:
    return int(random.random() * count)


@kernel
def _stands(
    arcs: Arcs,
    values: Floats | None,
    state: Cascades,
    added: Ints,
    dropped: Ints,
    least: float,
    first: int,
) -> bool:
    """Make the swap in one draw after another, and undo it unless it gains `least` on average."""
    draws = len(state.lacking)
    state.is_seed[added], state.is_seed[dropped] = True, False
    done, total, squares = 0, 0.0, 0.0
    while done < draws:
        gain = _change(arcs, values, state, (first + done) % draws, added, dropped)
        done, total, squares = done + 1, total + gain, squares + gain**2
        error = np.sqrt(1 + squares - total**2 / done) / done
        if done >= FEWEST_DRAWS and total / done + STANDARD_ERRORS * error < least:
            break
    if total / done >= least:
        return True
    state.is_seed[added], state.is_seed[dropped] = False, True
    for step in range(done):
        _change(arcs, values, state, (first + step) % draws, dropped, added)
    return False


@kernel
def _change(
    arcs: Arcs, values: Floats | None, state: Cascades, draw: int, added: Ints, dropped: Ints
) -> float:
    """Bring one draw up to date with `is_seed`, and return the change in the active nodes' value.

    A node falls once those that turned before it no longer meet its need, so no group can hold
    itself up. Then the cascade goes on from the new seeds, and from the fallen whose need is met.
    """
    offsets, targets, weights = arcs
    lacking, turns, spare = state.lacking[draw], state.turns[draw], state.spare[draw]
    is_seed, queue, clock = state.is_seed, state.queue, state.clock[0] + 1
    head = fallen = 0
    for u in dropped:
        if spare[u] < 0:
            turns[u], queue[fallen] = -turns[u], u
            fallen += 1
    while head < fallen:
        u = queue[head]
        head += 1
        clock += 4 + offsets[u + 1] - offsets[u]
        turn = -turns[u]
        for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
            v = np.uint32(targets[arc])
            lacking[v] += weights[arc]
            if turns[v] > turn:
                spare[v] -= weights[arc]
                if spare[v] < 0 and not is_seed[v]:
                    turns[v], queue[fallen] = -turns[v], v
                    fallen += 1
    lost = summed(values, queue, 0, fallen)
    head = risen = 0
    for index in range(fallen):
        u = queue[index]
        turns[u] = INACTIVE
        if lacking[u] <= 0:
            turns[u], queue[risen] = QUEUED, u
            risen += 1
    for u in added:
        if turns[u] == INACTIVE:
            turns[u], queue[risen] = QUEUED, u
            risen += 1
    while head < risen:
        u = queue[head]
        head += 1
        clock += 4 + offsets[u + 1] - offsets[u]
        turns[u], spare[u] = clock, -lacking[u]
        for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
            v = np.uint32(targets[arc])
            lacking[v] -= weights[arc]
            if (lacking[v] <= 0) & (turns[v] == INACTIVE):
                turns[v], queue[risen] = QUEUED, v
                risen += 1
    state.clock[0] = clock
    return summed(values, queue, 0, risen) - lost
