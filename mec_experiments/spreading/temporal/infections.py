"""The infections in all sources' outbreaks together, as contacts are closed in stages.

Closing a contact can make an outbreak larger: an earlier infection also ends earlier, and so can
block a path. So each stage gets a pass of its own, over the same sample.
"""

import math
from itertools import pairwise

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, kernel
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.random_draws import stream
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.transmissions import (
    WIDTH,
    count_bits,
    draw,
    evenly,
    room_for,
    spread,
)


def mean_infections(
    epidemic: Epidemic,
    closed_from: Ints,
    stages: int,
    samples: int,
    seed: int,
    is_source: Bools | None = None,
    values: Floats | None = None,
) -> Floats:
    """At each stage of closing contacts, the infections in all sources' outbreaks together.

    By default every node is a source, and each infection counts 1 in place of its node's value.
    """
    totals = np.zeros(stages)
    is_source = np.ones(epidemic.nodes, dtype=np.bool_) if is_source is None else is_source
    at_once = math.ceil(1e8 / (epidemic.work_per_sample * (10 + stages)))
    for span in pairwise([*range(0, samples, at_once), samples]):
        stop_if_abandoned()
        _add_infections(epidemic, closed_from, is_source, values, seed, *span, samples, totals)
    return np.asarray(totals / WIDTH / samples)


@kernel
def _add_infections(
    epidemic: Epidemic,
    closed_from: Ints,
    is_source: Bools,
    values: Floats | None,
    seed: int,
    first: int,
    stop: int,
    count: int,
    totals: Floats,
) -> None:
    """Add 64 times the infections at each stage. Without values, those are whole numbers.

    Each sample follows 64 of its sources that spread, which stand for all. A pass holds until a
    stage closes a transmission that infected somebody, so the stages before that are skipped.
    """
    room, stages = room_for(epidemic), len(totals)
    infected = np.empty(len(room.transmissions), dtype=np.uint64)
    for index in range(first, stop):
        sample = draw(epidemic, room, seed, index, count)
        transmissions, members = sample.transmissions, sample.members
        spreaders = np.flatnonzero(members["spreads"] & is_source[members["node"]])
        origins = spreaders[evenly(len(spreaders), WIDTH, stream(~np.uint64(seed), index))]
        closing, stage = closed_from[transmissions["contact"]], 0
        while stage < stages and len(origins):
            spread(sample, origins, closing > stage, infected)
            infections, value, next_stage = 0, 0.0, stages
            for place in range(len(closing)):
                if values is None:
                    infections += count_bits(infected[place])
                elif infected[place]:
                    receiver = members[transmissions[place]["receiver"]]["node"]
                    value += count_bits(infected[place]) * values[receiver]
                next_stage = min(next_stage, closing[place] if infected[place] else stages)
            totals[stage:next_stage] += (infections + value) * max(len(spreaders), WIDTH)
            stage = next_stage
