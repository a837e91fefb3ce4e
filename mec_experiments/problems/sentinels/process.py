"""Sentinels: how small an outbreak still is when it reaches one of the top nodes."""

from mec_experiments.choosing.tailored import search_of
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.problems.sentinels.model import judge_sentinels
from mec_experiments.problems.sentinels.task import Sentinels
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.transmission import Transmission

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
