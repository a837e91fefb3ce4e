"""Sentinels (Leskovec et al. 2007): an outbreak is noticed in the step that infects the first."""

from collections.abc import Iterable

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES, Curves, curves, share_of_batches
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method
from mec_experiments.spreading.outbreaks import Outbreaks, outbreaks_in_parts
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


def watched(
    parts: Iterable[Outbreaks], lists: list[Ints], nodes: int, values: Floats | None = None
) -> Floats:
    """With the first 0, 1, ... picks: the mean damage until then, and the share noticed.

    Those are the two rows, in which the lists of picks stand side by side. An outbreak that is
    never noticed counts in full.
    """
    sums, count = np.zeros(1), 0
    for outbreaks in parts:
        damage = damage_so_far(outbreaks, values)
        sums = sums + np.hstack([_watched_sums(outbreaks, damage, own, nodes) for own in lists])
        count += len(outbreaks.bounds) - 1
    return sums / count


def damage_so_far(outbreaks: Outbreaks, values: Floats | None) -> Ints | Floats:
    """For each member, the number or the summed value of those infected by the end of its step."""
    return outbreaks.so_far if values is None else _summed_values(outbreaks, values)


def _watched_sums(outbreaks: Outbreaks, damage: Ints | Floats, picks: Ints, nodes: int) -> Floats:
    """The damage is summed from the last pick back, since large values would swallow small ones."""
    needed = np.full(nodes, len(picks) + 1)
    needed[picks] = np.arange(1, len(picks) + 1)
    saved, noticed = _increments(outbreaks, damage, needed, len(picks))
    return np.array([np.cumsum(saved[:0:-1])[::-1], np.cumsum(noticed[:-1])])


@kernel
def _summed_values(outbreaks: Outbreaks, values: Floats) -> Floats:
    bounds, members, so_far = outbreaks
    sums = values[members]
    for outbreak in range(len(bounds) - 1):
        first, stop = bounds[outbreak], bounds[outbreak + 1]
        for place in range(first + 1, stop):
            sums[place] += sums[place - 1]
        for place in range(first, stop):
            sums[place] = sums[first + so_far[place] - 1]
    return sums


@kernel
def _increments(outbreaks: Outbreaks, damage: Ints | Floats, needed: Ints, picks: int) -> Floats:
    """The damage that each further pick saves, and the outbreaks that it adds to those noticed.

    A node is a sentinel once `needed[node]` picks are taken. It raises the alarm from then on,
    until enough are taken for a member that was infected before it. The last column has what all
    picks together leave.
    """
    bounds, members, _ = outbreaks
    increments = np.zeros((2, picks + 2))
    for outbreak in range(len(bounds) - 1):
        fewest, done = picks + 1, 0.0
        for place in range(bounds[outbreak], bounds[outbreak + 1]):
            if needed[members[place]] < fewest:
                increments[0, fewest] += damage[place] - done
                fewest, done = needed[members[place]], damage[place]
        increments[0, fewest] += damage[bounds[outbreak + 1] - 1] - done
        increments[1, fewest] += 1
    return increments
