"""Sampled outbreaks of the independent cascade, each from one source, with who is infected when."""

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform

PILOT = 200
INFECTIONS_PER_PART = 250_000


class Outbreaks(NamedTuple):
    """Outbreak i infects `members[bounds[i]:bounds[i + 1]]`, in that order.

    `so_far` has, for each member, how many are infected by the end of its step.
    """

    bounds: Ints
    members: Ints
    so_far: Ints


def outbreaks_in_parts(
    network: Network,
    chances: Floats,
    count: int,
    seed: int,
    alarms: Ints | None = None,
    most_infections: int = sys.maxsize,
    origins: Ints | None = None,
) -> Iterator[Outbreaks]:
    """`count` outbreaks, a few at a time, or fewer once they hold `most_infections`.

    The `origins`, or else all nodes, take turns as the source, which adds less noise than drawing
    them would. An outbreak is followed only to the end of the step that infects an alarm.
    """
    turns = sources(network, network.nodes if origins is None else len(origins), seed, origins)
    is_alarm = np.zeros(network.nodes, dtype=np.bool_)
    if alarms is not None:
        is_alarm[alarms] = True
    arcs, reads = (network.offsets, network.targets, chances), network.nodes + len(chances)
    per_part = max(INFECTIONS_PER_PART, reads)  # each part begins by reading all arcs
    for first, stop in spans(count, reads):
        while first < stop:
            enough = min(per_part, most_infections)
            part = _simulate(*arcs, turns, is_alarm, seed, first, stop, enough)
            yield part
            first += len(part.bounds) - 1
            most_infections -= len(part.members)
            if most_infections <= 0:
                return


def sources(network: Network, count: int, seed: int, origins: Ints | None = None) -> Ints:
    """Each of the `origins`, or else each node, equally often, and a random choice once more."""
    nodes = np.arange(network.nodes) if origins is None else origins
    return np.resize(np.random.default_rng(seed).permutation(nodes), count)


def mean_size(
    network: Network,
    chances: Floats,
    seed: int,
    alarms: Ints | None = None,
    origins: Ints | None = None,
) -> float:
    """A rough mean outbreak, from which to work out how many are affordable."""
    parts = outbreaks_in_parts(network, chances, PILOT, seed, alarms, origins=origins)
    return sum(len(part.members) for part in parts) / PILOT


@kernel
def _simulate(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    turns: Ints,
    is_alarm: Bools,
    seed: int,
    first: int,
    stop: int,
    enough: int,
) -> Outbreaks:
    """The outbreaks from number `first` on, until `stop` or until they hold `enough` infections.

    Geometric draws skip along a node's arcs at the highest of their chances. An arc that is hit
    then transmits with its chance over that highest one. Draws follow from the outbreak and the
    node, so where one outbreak is cut short, the others stay as they are.
    """
    nodes = len(offsets) - 1
    highest, scales = highest_chances(offsets, chances)
    bounds = np.zeros(min(stop - first, enough) + 1, dtype=np.int64)
    last_outbreak_of = np.full(nodes, -1)
    members = np.empty(enough + nodes, dtype=np.int32)
    so_far = np.empty_like(members)
    outbreak, end = 0, 0
    while first + outbreak < stop and end < enough:
        source = turns[(first + outbreak) % len(turns)]
        step_begins, outbreak_seed = end, stream(seed, first + outbreak)
        members[end], last_outbreak_of[source] = source, outbreak
        end, is_noticed = end + 1, is_alarm[source]
        while step_begins < end and not is_noticed:
            step_ends = end
            for place in range(step_begins, step_ends):
                u, so_far[place] = members[place], step_ends - bounds[outbreak]
                state: Any = stream(outbreak_seed, u)
                arc = offsets[u] + geometric(state, scales[u])
                while arc < offsets[u + 1]:
                    v = targets[arc]
                    state += STEP
                    is_new = last_outbreak_of[v] != outbreak
                    if is_new and uniform(~state) * highest[u] < chances[arc]:
                        members[end], last_outbreak_of[v] = v, outbreak
                        end, is_noticed = end + 1, is_noticed or is_alarm[v]
                    arc += 1 + geometric(state, scales[u])
            step_begins = step_ends
        so_far[step_begins:end] = end - bounds[outbreak]  # the step that raised an alarm
        outbreak += 1
        bounds[outbreak] = end
    return Outbreaks(bounds[: outbreak + 1].copy(), members[:end].copy(), so_far[:end].copy())
