"""Immunisation: how small outbreaks and components are once the top nodes are removed."""

from mec_experiments.data.periods import Period
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, PositiveShare, Several, Share
from mec_experiments.problems.fragmentation.dismantling import tailored_dismantling
from mec_experiments.problems.immunisation.judge import judge_removal
from mec_experiments.problems.immunisation.on_contacts import tailored_temporal_immunisation
from mec_experiments.problems.immunisation.task import tailored_immunisation
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.severities import (
    ON_CONTACTS,
    SEVERITY_KEYS,
    on_contacts,
    severity_settings,
)
from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
from mec_experiments.spreading.temporal.removal import judge_temporal_removal
from mec_experiments.spreading.transmission import Transmission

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


@method(ON_CONTACTS)
def temporal_immunisation(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    severities: Several[PositiveShare] | None = None,
    infectious_period: Period = USUAL_PERIOD,
) -> Process:
    """A severity is that on the whole sequence, before anybody is removed."""
    period, settings, optimisers = {"infectious_period": infectious_period}, {}, []
    for name, p in severity_settings(probabilities, severities, infectious_period).items():
        inputs = {"probability": p}
        settings[name] = Call(judge_temporal_removal, period | {"samples": samples}, inputs)
        optimisers.append(Optimiser(name, Call(tailored_temporal_immunisation, period, inputs)))
    return Process(settings, on_contacts([OUTBREAK]), SEVERITY_KEYS, optimisers)
