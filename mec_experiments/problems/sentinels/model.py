"""Sentinels (Leskovec et al. 2007): an outbreak is noticed in the step that infects the first."""

import math
from collections.abc import Iterable

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES, Curves, curves, share_of_batches
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.spreading.outbreaks import Outbreaks, outbreaks_in_parts
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.outbreaks import by_steps, sample_infections
from mec_experiments.spreading.transmission import Transmission, all_chances

WORK_PER_PART = 1e6  # in transmissions drawn


@method(Cost(lambda size, samples, **_: 1e-6 * samples + 3e-7 * size.links, cheaper="samples"))
def judge_sentinels(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    samples: int,
    transmission: Transmission = "uniform",
    fractions: list[float],
    seed: int,
) -> Curves:
    """The share of nodes that are infected until an outbreak is noticed, and the share noticed."""
    sizes = selection_sizes(network.nodes, fractions)
    chances = all_chances(network, p, transmission)
    picks, count = ranking.order[: sizes.max()], min(BATCHES, samples)
    batches = []
    for batch in range(count):
        own = -(-samples // count), derive_seed(seed, "sentinels", batch)
        outbreaks = outbreaks_in_parts(network, chances, *own, alarms=picks[: sizes.min()])
        batches.append(watched(outbreaks, [picks], network.nodes)[:, sizes])
    infected, noticed = np.swapaxes(batches, 0, 1)
    shares = share_of_batches(infected, network.nodes), share_of_batches(noticed, 1)
    return curves({"infected": shares[0], "noticed": shares[1]}, p)


def watched(parts: Iterable[Outbreaks], lists: list[Ints], nodes: int) -> Floats:
    """With the first 0, 1, ... picks: the mean number infected until then, and the share noticed.

    Those are the two rows, in which the lists of picks stand side by side. An outbreak that is
    never noticed counts in full.
    """
    sums, count = np.zeros(1), 0
    for outbreaks in parts:
        sums = sums + np.hstack([_watched_sums(outbreaks, picks, nodes) for picks in lists])
        count += len(outbreaks.bounds) - 1
    return sums / count


def watched_on_links(
    network: Network, chances: Floats, lists: list[Ints], count: int, seed: int
) -> Floats:
    """What `watched` gives on `count` new outbreaks."""
    return watched(outbreaks_in_parts(network, chances, count, seed), lists, network.nodes)


def watched_on_contacts(
    epidemic: Epidemic, lists: list[Ints], most_at_once: float, count: int, seed: int
) -> Floats:
    """The same on contacts. Outbreaks come in parts, which fit in memory and heed Ctrl-C."""
    parts, total = math.ceil(count / math.ceil(most_at_once)), np.zeros(1)
    for part in range(parts):
        own = math.ceil(count / parts), derive_seed(seed, part)
        outbreaks = by_steps(epidemic, sample_infections(epidemic, *own, work=WORK_PER_PART))
        total = total + watched([outbreaks], lists, epidemic.nodes)
    return total / parts


def _watched_sums(outbreaks: Outbreaks, picks: Ints, nodes: int) -> Floats:
    needed = np.full(nodes, len(picks) + 1)
    needed[picks] = np.arange(1, len(picks) + 1)
    saved, noticed = np.cumsum(_increments(outbreaks, needed, len(picks)), axis=1)[:, :-1]
    return np.array([len(outbreaks.members) - saved, noticed])


@kernel
def _increments(outbreaks: Outbreaks, needed: Ints, picks: int) -> Floats:
    """What each further pick adds to the infections saved, and to the outbreaks noticed.

    A node is a sentinel once `needed[node]` picks are taken. It raises the alarm from then on,
    until enough are taken for a member that was infected before it.
    """
    bounds, members, later = outbreaks
    increments = np.zeros((2, picks + 2))
    for outbreak in range(len(bounds) - 1):
        fewest = picks + 1
        for place in range(bounds[outbreak], bounds[outbreak + 1]):
            if needed[members[place]] < fewest:
                increments[0, needed[members[place]]] += later[place]
                increments[0, fewest] -= later[place]
                fewest = needed[members[place]]
        increments[1, fewest] += 1
    return increments
