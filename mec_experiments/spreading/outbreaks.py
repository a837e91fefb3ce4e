"""Sampled outbreaks of the independent cascade, each from one source, with who is infected when."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform

PILOT = 200


class Outbreaks(NamedTuple):
    """Outbreak i infects `members[bounds[i]:bounds[i + 1]]`, in that order.

    `later` has, for each member, how many are infected in the steps after its own.
    """

    bounds: Ints
    members: Ints
    later: Ints


def sample_outbreaks(
    network: Network, chances: Floats, count: int, seed: int, alarms: Ints | None = None
) -> Outbreaks:
    """Nodes take turns as the source, which adds less noise than drawing them would.

    An outbreak is followed only to the end of the step that infects one of the `alarms`.
    """
    parts = [*outbreaks_in_spans(network, chances, count, seed, alarms)]
    if len(parts) == 1:
        return parts[0]
    bounds, members, later = zip(*parts, strict=True)
    sizes = np.concatenate([[0], *map(np.diff, bounds)])
    return Outbreaks(np.cumsum(sizes), np.concatenate(members), np.concatenate(later))


def outbreaks_in_spans(
    network: Network, chances: Floats, count: int, seed: int, alarms: Ints | None = None
) -> Iterator[Outbreaks]:
    """Those of `sample_outbreaks`, a few at a time."""
    starts, is_alarm = sources(network, count, seed), np.zeros(network.nodes, dtype=np.bool_)
    if alarms is not None:
        is_alarm[alarms] = True
    arcs = network.offsets, network.targets, chances
    for first, stop in spans(count, network.nodes + len(chances)):
        yield _simulate(*arcs, starts[first:stop], is_alarm, seed, first)


def sources(network: Network, count: int, seed: int) -> Ints:
    """Each node equally often, and a random choice of them once more."""
    return np.resize(np.random.default_rng(seed).permutation(network.nodes), count)


def mean_size(network: Network, chances: Floats, seed: int, alarms: Ints | None = None) -> float:
    """A rough mean outbreak, from which to work out how many are affordable."""
    return len(sample_outbreaks(network, chances, PILOT, seed, alarms).members) / PILOT


@kernel
def _simulate(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    starts: Ints,
    is_alarm: Bools,
    seed: int,
    first: int,
) -> Outbreaks:
    """Geometric draws skip along a node's arcs at the highest of their chances.

    An arc that is hit then transmits with its chance over that highest one. Draws follow from the
    outbreak and the node, so where one outbreak is cut short, the others stay as they are. The
    outbreaks are numbered from `first` on.
    """
    nodes = len(offsets) - 1
    highest, scales = highest_chances(offsets, chances)
    bounds, last_outbreak_of = np.zeros(len(starts) + 1, dtype=np.int64), np.full(nodes, -1)
    members = np.empty(2 * (nodes + len(starts)), dtype=np.int32)
    so_far = np.empty_like(members)  # the end of each member's step
    end = 0
    for outbreak, source in enumerate(starts):
        if end + nodes > len(members):
            members, so_far = np.concatenate((members, members)), np.concatenate((so_far, so_far))
        step_begins, outbreak_seed = end, stream(seed, first + outbreak)
        members[end], last_outbreak_of[source] = source, outbreak
        end, is_noticed = end + 1, is_alarm[source]
        while step_begins < end and not is_noticed:
            step_ends = end
            for place in range(step_begins, step_ends):
                u, so_far[place] = members[place], step_ends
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
        for place in range(bounds[outbreak], end):  # `so_far` becomes `later`
            so_far[place] = end - so_far[place] if place < step_begins else 0
        bounds[outbreak + 1] = end
    return Outbreaks(bounds, members[:end], so_far[:end])
