"""Sentinels: how small an outbreak still is when it reaches one of the top nodes."""

import numpy as np

from mec_experiments.choosing.tailored import search_of
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES, Curves, curves, share_of_batches
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, derive_seed, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.problems.sentinels.model import watched
from mec_experiments.problems.sentinels.task import Sentinels
from mec_experiments.spreading.outbreaks import sample_outbreaks
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.transmission import Transmission, all_chances

METRICS = [
    Metric(
        "infected",
        "infected until noticed",
        lower_is_better=True,
        question="Noticing outbreaks early",
        meaning="the share of nodes infected by the time that an outbreak reaches a top node",
    ),
    Metric(
        "noticed",
        "outbreaks noticed",
        headline=False,
        question="Noticing many outbreaks",
        meaning="the share of outbreaks that reach one of the top nodes",
    ),
]


@method(BY_TRANSMISSION)
def sentinels(
    *,
    samples: Count = 20_000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """A sample is one outbreak from a random node, by default at twice the threshold."""
    chances = probability_settings(
        "sentinels", probabilities, multiples, transmission, 2.0, degrees=degrees
    )
    rule, settings, optimisers = {"transmission": transmission}, {}, []
    early = Sentinels(transmission=transmission)
    many = Sentinels(for_most_outbreaks=True, transmission=transmission)
    for name, p in chances.items():
        settings[name] = Call(judge_sentinels, rule | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, search_of(early, p)))
        optimisers.append(Optimiser(name, search_of(many, p), only="noticed"))
    return Process(settings, METRICS, SETTING_KEYS, optimisers)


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
        outbreaks = sample_outbreaks(network, chances, *own, alarms=picks[: sizes.min()])
        batches.append(np.array(watched(outbreaks, picks, network.nodes))[:, sizes])
    infected, noticed = np.swapaxes(batches, 0, 1)
    shares = share_of_batches(infected, network.nodes), share_of_batches(noticed, 1)
    return curves({"infected": shares[0], "noticed": shares[1]}, p)
