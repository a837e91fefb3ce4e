"""Seeds on contacts: all are infected at one uniform time, and SIR follows the contacts from there.

An outbreak from several seeds is not quite the union of theirs, because an earlier infection also
ends earlier. So each set of seeds is simulated as a whole. The search starts from reverse-reachable
sets, which ignore that, and lets the simulation decide.
"""

import math
from typing import Any

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.coverage import (
    Memberships,
    Part,
    best_cover,
    cover_trials,
    in_smallest_units,
    memberships_in,
    weighted_sets,
)
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, derive_seed, kernel
from mec_experiments.methods.interruption import spans, stop_if_abandoned
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.transmissions import (
    WIDTH,
    Sample,
    Words,
    draw,
    follow,
    is_member,
    lowest_bit,
    room_for,
)

# In transmissions drawn: what all reverse-reachable sets may take, and comparing two sets of seeds.
WORK_FOR_SETS, WORK_TO_COMPARE = 1e8, 5e5
WORK_PER_PART, MEMBERS_PER_PART = 1e6, 250_000  # of the sets that are drawn at once
MOST_ROOTS = 8 * WIDTH  # of the reverse-reachable sets from one sample
PILOT, ENOUGH_SAMPLES = 20, 20_000
ALL_BITS = ~np.uint64(0)


def reach_on_contacts(
    epidemic: Epidemic, values: Floats, seeds: Ints, counts: Ints, samples: int, seed: int
) -> Floats:
    """The mean value reached from these rising `counts` of the first seeds, those included."""
    infections, seeds = np.zeros(len(counts)), seeds.astype(np.int64)
    for span in spans(samples, epidemic.work_per_sample * (20 + len(counts))):
        _add_infections(epidemic, values, seeds, counts, seed, *span, samples, infections)
    return np.asarray(np.append(0, np.cumsum(values[seeds]))[counts] + infections / samples)


def seeds_on_contacts(
    network: Network,
    strata: list[Epidemic],
    values: Floats,
    constraints: Constraints,
    other_starts: list[Ints],
    effort: float,
    seed: int,
) -> Ints:
    """A greedy cover and the other starts compete on fixed samples, and exchanges follow.

    The `strata` of a range of probabilities get equal shares of all samples.
    """
    sets = _reverse_sets(network, strata, values, effort, derive_seed(seed, "choose"))
    trials = cover_trials(network, len(sets.sets), effort / 10)
    cover = best_cover(network, sets, constraints, trials, seed)
    middle = strata[len(strata) // 2]
    samples = middle.samples_for(WORK_TO_COMPARE, 400, 10_000)
    own_seed = derive_seed(seed, "own outbreaks")

    def loss(picks: Ints) -> tuple[float]:
        seeds, each = np.append(constraints.already, picks), samples // len(strata)
        reach = (
            reach_on_contacts(own, values, seeds, np.array([len(seeds)]), each, own_seed + number)
            for number, own in enumerate(strata)
        )
        return (-sum(own[0] for own in reach),)

    exchange = Exchange(network, constraints, loss, sets.alone, seed)
    trials = trials_for(20 * samples * middle.work_per_sample, effort)
    return exchange.best_first(exchange.best([cover, *other_starts], trials), trials, cover)


def _reverse_sets(
    network: Network, strata: list[Epidemic], values: Floats, effort: float, seed: int
) -> Memberships:
    """Nodes take turns as the root, which adds less noise than chance.

    One whose value is far above the mean has more turns, which share that value.
    """
    turn_counts = np.maximum(values > 0, np.round(values / values[values > 0].mean())).astype(int)
    weights: Ints | Floats = in_smallest_units(values / np.maximum(1, turn_counts))
    if weights.max() == 1:  # whole numbers take less memory
        weights = weights.astype(np.int32)
    turns = np.random.default_rng(seed).permutation(np.repeat(np.arange(len(values)), turn_counts))
    roots = min(len(turns), MOST_ROOTS)

    def drawn(stratum: int, first: int, stop: int, samples: int) -> Part:
        stop_if_abandoned()
        own_turns = np.roll(turns, -stratum * samples * roots)
        rows = _draw_sets(strata[stratum], own_turns, roots, seed + stratum, first, stop, samples)
        sets, members = rows.T
        bounds = np.append(0, np.cumsum(np.bincount(sets - first * roots)))
        members = members[np.argsort(sets, kind="stable")]
        return weighted_sets(bounds, members, weights[members[bounds[:-1]]])

    pilot = (drawn(-index % len(strata), index, index + 1, PILOT) for index in range(PILOT))
    per_sample = sum(len(part.members) for part in pilot) / PILOT
    fitting = math.ceil(max(4e6 * effort, sample_size(network.size, effort)) / per_sample)
    most = max(PILOT, min(fitting, math.ceil(effort * ENOUGH_SAMPLES)))
    middle = strata[len(strata) // 2]
    samples = math.ceil(middle.samples_for(effort * WORK_FOR_SETS, PILOT, most) / len(strata))
    each = middle.samples_for(WORK_PER_PART, 1, math.ceil(MEMBERS_PER_PART / per_sample))
    parts = [
        drawn(stratum, first, min(first + each, samples), samples)
        for stratum in range(len(strata))
        for first in range(0, samples, each)
    ]
    return memberships_in(network.nodes, lambda: parts)


@kernel
def _add_infections(
    epidemic: Epidemic,
    values: Floats,
    seeds: Ints,
    counts: Ints,
    seed: int,
    first: int,
    stop: int,
    samples: int,
    infections: Floats,
) -> None:
    """Add the value infected beyond the seeds. A pass follows 64 of the counts, each in a bit."""
    room = room_for(epidemic)
    infected = np.empty(len(room.transmissions), dtype=np.uint64)
    for index in range(first, stop):
        sample = draw(epidemic, room, seed, index, samples)
        for block in range(0, len(counts), WIDTH):
            sample.ever_infected[: len(sample.members)] = 0
            taken, end = 0, min(block + WIDTH, len(counts))
            for place in range(block, end):
                # A seed that joins at this count is one for all higher counts too.
                bits: Any = ALL_BITS >> np.uint64(WIDTH - (end - place))
                bits <<= np.uint64(place - block)
                for node in seeds[taken : counts[place]]:
                    if is_member(sample, node):
                        sample.ever_infected[sample.member_of[node]] = bits
                taken = counts[place]
            follow(sample, 0, None, infected)
            for place, new in enumerate(infected[: len(sample.transmissions)]):
                while new:
                    receiver = sample.members[sample.transmissions[place]["receiver"]]
                    infections[block + lowest_bit(new)] += values[receiver["node"]]
                    new &= new - np.uint64(1)


@kernel
def _draw_sets(
    epidemic: Epidemic, turns: Ints, roots: int, seed: int, first: int, stop: int, samples: int
) -> Ints:
    """A row with a set's number and a node, for each member of the sets of these samples."""
    room = room_for(epidemic)
    rows: list[Any] = [(0, 0)][:0]
    for index in range(first, stop):
        sample = draw(epidemic, room, seed, index, samples)
        for block in range(index * roots, (index + 1) * roots, WIDTH):
            is_root = sample.ever_infected
            is_root[: len(sample.members)] = 0
            for number in range(block, min(block + WIDTH, (index + 1) * roots)):
                root = turns[number % len(turns)]
                rows.append((number, np.int64(root)))
                if is_member(sample, root):
                    is_root[sample.member_of[root]] |= np.uint64(1) << np.uint64(number - block)
            reached = _roots_reached(sample, is_root)
            for member in range(len(reached)):
                node = np.int64(sample.members[member]["node"])
                bits = reached[member] & ~is_root[member]
                while bits:
                    rows.append((block + lowest_bit(bits), node))
                    bits &= bits - np.uint64(1)
    return np.array(rows, dtype=np.int32)


@kernel
def _roots_reached(sample: Sample, is_root: Words) -> Words:
    """For each member, the roots that a path from it reaches in time, as bits.

    It goes through the transmissions backwards. Whoever is infectious in a slot reaches all that
    the slots which are written from it reach.
    """
    transmissions, by_slot = sample.transmissions, sample.infectious
    first_written = 1 + len(sample.member_of)
    by_slot[: 1 + len(sample.members)] = 0
    by_slot[first_written : first_written + len(transmissions)] = 0
    for index in range(len(transmissions) - 1, -1, -1):
        transmission, onward = transmissions[index], by_slot[first_written + index]
        by_slot[transmission["receiver_slot"]] |= onward
        by_slot[transmission["sender_slot"]] |= onward | is_root[transmission["receiver"]]
    return by_slot[1 : 1 + len(sample.members)]
