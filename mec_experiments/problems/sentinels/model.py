"""Sentinels (Leskovec et al. 2007): an outbreak is noticed in the step that infects the first."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.imprecision import BATCHES
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.spreading.outbreaks import Outbreaks, outbreaks_in_spans, sample_outbreaks
from mec_experiments.spreading.transmission import Transmission, all_chances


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
    sizes, chances = (
        selection_sizes(network.nodes, fractions),
        all_chances(network, p, transmission),
    )
    picks, count = ranking.order[: sizes.max()], min(BATCHES, samples)
    batches = []
    for batch in range(count):
        own = -(-samples // count), derive_seed(seed, "sentinels", batch)
        outbreaks = sample_outbreaks(network, chances, *own, alarms=picks[: sizes.min()])
        batches.append(np.array(watched(outbreaks, picks, network.nodes))[:, sizes])
    totals, squares = np.sum(batches, axis=0), np.square(batches).sum(axis=0)
    infected = mean_share(totals[0], squares[0], count, network.nodes)
    return curves({"infected": infected, "noticed": mean_share(totals[1], squares[1], count, 1)}, p)


def watched(outbreaks: Outbreaks, picks: Ints, nodes: int) -> tuple[Floats, Floats]:
    """With the first 0, 1, ... picks: the mean number infected until then, and the share noticed.

    An outbreak that is never noticed counts in full.
    """
    infected, noticed = _watched_sums(outbreaks, picks, nodes) / (len(outbreaks.bounds) - 1)
    return infected, noticed


def watched_by_each(
    network: Network, chances: Floats, lists: list[Ints], count: int, seed: int
) -> Floats:
    """What `watched` gives for each list on the same `count` outbreaks, side by side."""
    sums = sum(
        np.hstack([_watched_sums(outbreaks, picks, network.nodes) for picks in lists])
        for outbreaks in outbreaks_in_spans(network, chances, count, seed)
    )
    return np.asarray(sums / count)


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
