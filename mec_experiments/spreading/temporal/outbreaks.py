"""Sampled outbreaks on contacts, with who infects whom and when."""

import math
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Bools, Ints, inline_kernel, kernel
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.random_draws import stream
from mec_experiments.spreading.outbreaks import Outbreaks
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.transmissions import (
    WIDTH,
    Sample,
    Words,
    draw,
    evenly,
    is_member,
    lowest_bit,
    room_for,
    spread,
)

CASE = np.dtype([("node", np.int32), ("parent", np.int32), ("contact", np.int32)])
PILOT = 100
WORK, LEAST_SAMPLES = 2e7, 100  # for drawing the samples of one set of outbreaks


class Infections(NamedTuple):
    """Outbreak i has the *cases* `bounds[i]:bounds[i + 1]`, in the order of time, its source first.

    A case has its node, and the case and the contact that infected it, which are -1 for a source.
    """

    bounds: Ints
    nodes: Ints
    parents: Ints
    contacts: Ints


def sample_infections(
    epidemic: Epidemic,
    outbreaks: int,
    seed: int,
    is_open: Bools | None = None,
    work: float = WORK,
    origins: Ints | None = None,
    least_samples: int = LEAST_SAMPLES,
) -> Infections:
    """About that many outbreaks, each from a uniform one of the `origins`, or else of all nodes.

    Only contacts that are open transmit. The outbreaks come from as many samples as the `work`
    allows, and those of one sample share its draws. A sample has one outbreak per origin at most,
    so few origins may give fewer outbreaks.
    """
    stop_if_abandoned()
    sources = np.arange(epidemic.nodes) if origins is None else origins
    samples = epidemic.samples_for(work, min(least_samples, outbreaks), outbreaks)
    per_sample = min(len(sources), math.ceil(outbreaks / samples))
    is_open = np.ones(len(epidemic.times), dtype=np.bool_) if is_open is None else is_open
    return _simulate(epidemic, sources, is_open, samples, per_sample, seed)


def mean_outbreak(
    epidemic: Epidemic, seed: int, is_open: Bools | None = None, origins: Ints | None = None
) -> float:
    """A rough mean, from which to work out how many outbreaks are affordable."""
    infections = sample_infections(epidemic, 8 * PILOT, seed, is_open, 0, origins)
    return len(infections.nodes) / (len(infections.bounds) - 1)


def by_steps(epidemic: Epidemic, infections: Infections) -> Outbreaks:
    """The outbreaks as sentinels see them. A step is a time, and the source has one of its own."""
    bounds, nodes, _, contacts = infections
    times = np.append(epidemic.times, -np.inf)[contacts]
    ends_step = np.append((times[1:] != times[:-1]) | (contacts[1:] < 0), True)
    step_ends = np.flatnonzero(ends_step) + 1
    step_end_of_case = np.repeat(step_ends, np.diff(step_ends, prepend=0))
    so_far = step_end_of_case - np.repeat(bounds[:-1], np.diff(bounds))
    return Outbreaks(bounds, nodes, so_far.astype(np.int32))


@kernel
def _simulate(
    epidemic: Epidemic, sources: Ints, is_open: Bools, samples: int, each: int, seed: int
) -> Infections:
    room, nodes = room_for(epidemic), epidemic.nodes
    infected = np.empty(len(room.transmissions), dtype=np.uint64)
    bounds, count = np.zeros(samples * each + 1, dtype=np.int64), 0
    cases, case_of = np.empty(4 * len(bounds), CASE), np.empty((nodes, WIDTH), dtype=np.int32)
    for index in range(samples):
        sample = draw(epidemic, room, seed, index, samples)
        transmissions, _, member_of, _, _ = sample
        touched, origin_count = np.empty(each, dtype=np.int64), 0
        cases = _with_room(cases, bounds[count] + each)
        for source in sources[evenly(len(sources), each, stream(~np.uint64(seed), index))]:
            if is_member(sample, source):
                touched[origin_count] = member_of[source]
                origin_count += 1
            else:
                _fill(cases[bounds[count]], source, -1, -1)
                bounds[count + 1] = bounds[count] + 1
                count += 1
        passable = is_open[transmissions["contact"]]
        for block in range(0, origin_count, WIDTH):
            origins = touched[block : min(block + WIDTH, origin_count)]
            spread(sample, origins, passable, infected)
            own_bounds = bounds[count : count + len(origins) + 1]
            cases = _record(sample, infected, origins, own_bounds, cases, case_of)
            count += len(origins)
    cases = cases[: bounds[count]]
    return Infections(bounds, cases["node"].copy(), cases["parent"].copy(), cases["contact"].copy())


@kernel
def _record(
    sample: Sample, infected: Words, origins: Ints, bounds: Ints, cases: Any, case_of: Ints
) -> Any:
    """List the cases of a pass from `bounds[0]` on, and fill in the other bounds."""
    transmissions, members = sample.transmissions, sample.members
    bounds[1:] = 1
    for new in infected[: len(transmissions)]:
        while new:
            bounds[1 + lowest_bit(new)] += 1
            new &= new - np.uint64(1)
    bounds[:] = np.cumsum(bounds)
    cases, next_case = _with_room(cases, bounds[-1]), bounds[:-1] + 1
    for bit, origin in enumerate(origins):
        _fill(cases[bounds[bit]], members[origin]["node"], -1, -1)
        case_of[origin, bit] = bounds[bit]
    for index in range(len(transmissions)):
        new, transmission = infected[index], transmissions[index]
        while new:
            bit, receiver = lowest_bit(new), transmission["receiver"]
            parent = case_of[transmission["sender"], bit]
            _fill(cases[next_case[bit]], members[receiver]["node"], parent, transmission["contact"])
            case_of[receiver, bit] = next_case[bit]
            next_case[bit] += 1
            new &= new - np.uint64(1)
    return cases


@inline_kernel
def _fill(case: Any, node: Any, parent: Any, contact: Any) -> None:
    case["node"], case["parent"], case["contact"] = node, parent, contact


@kernel
def _with_room(cases: Any, needed: Any) -> Any:
    if len(cases) >= needed:
        return cases
    larger = np.empty(2 * needed, CASE)
    larger[: len(cases)] = cases
    return larger
