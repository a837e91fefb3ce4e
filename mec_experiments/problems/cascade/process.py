"""The independent cascade: how far the top nodes reach together."""

from mec_experiments.choosing.tailored import search_of
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.problems.cascade.model import judge_cascade
from mec_experiments.problems.cascade.task import Influence
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.transmission import Transmission

OUTBREAK = Metric(
    "outbreak",
    "outbreak",
    question="Seeding a cascade",
    meaning="the share of nodes that a cascade from the top nodes reaches",
)


@method(BY_TRANSMISSION)
def independent_cascade(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """All selected nodes start infected, and each infected node tries each out-neighbour once."""
    chances = probability_settings(
        "independent_cascade", probabilities, multiples, transmission, degrees=degrees
    )
    rule, settings, optimisers = {"transmission": transmission}, {}, []
    for name, p in chances.items():
        settings[name] = Call(judge_cascade, rule | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, search_of(Influence(transmission=transmission), p)))
    return Process(settings, [OUTBREAK], SETTING_KEYS, optimisers)
