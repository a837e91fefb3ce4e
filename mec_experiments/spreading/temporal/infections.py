"""The infections in all nodes' outbreaks together, as contacts are closed in stages.

Closing a contact can make an outbreak larger: an earlier infection also ends earlier, and so can
block a path. So each stage gets a pass of its own, over the same sample.
"""

import math
from itertools import pairwise

import numpy as np

from mec_experiments.methods import Floats, Ints, kernel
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
    epidemic: Epidemic, closed_from: Ints, stages: int, samples: int, seed: int
) -> Floats:
    """At each stage of closing contacts, the infections in all nodes' outbreaks together."""
    changes = np.zeros(stages + 1)
    at_once = math.ceil(1e8 / (epidemic.work_per_sample * (10 + stages)))
    for first, stop in pairwise([*range(0, samples, at_once), samples]):
        stop_if_abandoned()
        _add_changes(epidemic, closed_from, seed, first, stop, samples, changes)
    return np.asarray(np.maximum(np.cumsum(changes[:-1]), 0) / WIDTH / samples)


@kernel
def _add_changes(
    epidemic: Epidemic,
    closed_from: Ints,
    seed: int,
    first: int,
    stop: int,
    count: int,
    changes: Floats,
) -> None:
    """Add by how much 64 times the infections change at each stage. Those are whole numbers.

    Each sample follows 64 of its nodes that spread, which stand for all. A pass holds until a
    stage closes a transmission that infected somebody, so the stages before that are skipped.
    """
    room, stages = room_for(epidemic), len(changes) - 1
    infected = np.empty(len(room.transmissions), dtype=np.uint64)
    for index in range(first, stop):
        sample = draw(epidemic, room, seed, index, count)
        spreaders = np.flatnonzero(sample.members["spreads"])
        origins = spreaders[evenly(len(spreaders), WIDTH, stream(~np.uint64(seed), index))]
        closing, stage = closed_from[sample.transmissions["contact"]], 0
        while stage < stages:
            spread(sample, origins, closing > stage, infected)
            infections, next_stage = 0, stages
            for place in range(len(closing)):
                infections += count_bits(infected[place])
                next_stage = min(next_stage, closing[place] if infected[place] else stages)
            changes[stage] += infections * max(len(spreaders), WIDTH)
            changes[next_stage] -= infections * max(len(spreaders), WIDTH)
            stage = next_stage
