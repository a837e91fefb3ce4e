"""Outbreaks on contacts once picks are removed, be they nodes or links.

Removing a node can make an outbreak larger: an earlier infection also ends earlier, and so can
block a path. So each number of picks gets a pass of its own, over the same sample.
"""

import math
from itertools import pairwise

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.timed import link_of_each_contact
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.imprecision import BATCHES
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.random_draws import stream
from mec_experiments.spreading.removal import levels_of
from mec_experiments.spreading.temporal.epidemic import Epidemic, epidemic_on
from mec_experiments.spreading.temporal.transmissions import (
    WIDTH,
    count_bits,
    draw,
    evenly,
    room_for,
    spread,
)


class TemporalRemoval:
    """Samples follow from the seed alone, so any two lists of picks meet the same."""

    def __init__(self, network: Network, epidemic: Epidemic, on_links: bool) -> None:
        self._network, self._epidemic, self._on_links = network, epidemic, on_links
        self._links = link_of_each_contact(network)

    def outbreaks(self, picks: Ints, samples: int, seed: int, counts: Ints | None = None) -> Floats:
        """The mean outbreak from a node that is left, after these `counts` of picks, or each."""
        counts = np.arange(len(picks) + 1) if counts is None else counts
        levels = levels_of(self._network, picks, self._on_links)
        # A contact is open for the counts before this place.
        closed_from = np.searchsorted(counts, levels.of_links, side="right")[self._links]
        left = levels.nodes_left[counts]
        infections = mean_infections(self._epidemic, closed_from, len(counts), samples, seed)
        return np.asarray((infections + left) / np.maximum(left, 1))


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


@method(Cost(lambda size, samples, **_: 2e-3 + 5e-9 * samples * size.contacts, cheaper="samples"))
def judge_temporal_removal(
    network: Network,
    ranking: Ranking,
    probability: float,
    *,
    infectious_period: float | str,
    samples: int,
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected outbreak from a random node that is left, as a share of all nodes."""
    sizes, count = selection_sizes(network.nodes, fractions), min(BATCHES, samples)
    removal = TemporalRemoval(network, epidemic_on(network, probability, infectious_period), False)
    picks, size = ranking.order[: sizes.max()], -(-samples // count)
    seeds = (derive_seed(seed, "temporal immunisation", batch) for batch in range(count))
    batches = np.array([removal.outbreaks(picks, size, own_seed, sizes) for own_seed in seeds])
    outbreak = mean_share(batches.sum(axis=0), np.square(batches).sum(axis=0), count, network.nodes)
    return curves({"outbreak": outbreak}, probability)
