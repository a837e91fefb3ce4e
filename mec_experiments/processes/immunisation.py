"""Immunisation: how small outbreaks and components are once the top nodes are removed."""

from mec_experiments.evaluation.process import Call, Metric, Optimiser, Process
from mec_experiments.methods import method
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.processes.probabilities import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.immunisation import judge_removal
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.transmission import Transmission
from mec_experiments.tasks.dismantling import tailored_dismantling
from mec_experiments.tasks.immunisation import tailored_immunisation

OUTBREAK = Metric(
    "outbreak",
    "outbreak",
    lower_is_better=True,
    question="Immunising",
    meaning="the share of nodes that an outbreak reaches once the top nodes are immune",
)
METRICS = [
    OUTBREAK,
    Metric(
        "largest_component",
        "largest component",
        lower_is_better=True,
        question="Breaking the network apart",
        meaning="the share of nodes in the largest piece that is left without the top nodes",
    ),
]


@method(BY_TRANSMISSION)
def immunisation(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """By default at twice the threshold, since at the threshold little spreads anyway."""
    chances = probability_settings(
        "immunisation", probabilities, multiples, transmission, 2.0, degrees=degrees
    )
    rule, settings, optimisers = {"transmission": transmission}, {}, []
    for name, p in chances.items():
        settings[name] = Call(judge_removal, rule | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, Call(tailored_immunisation, rule, {"p": p})))
        optimisers.append(Optimiser(name, Call(tailored_dismantling), only="largest_component"))
    return Process(settings, METRICS, SETTING_KEYS, optimisers)
