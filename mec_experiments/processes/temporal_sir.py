"""SIR on contacts: how well a ranking finds the single nodes that start the largest outbreaks."""

from typing import Any

from mec_experiments.evaluation.process import Call, Optimiser, Process
from mec_experiments.methods import method
from mec_experiments.methods.parameters import Count, PositiveShare, Several, Share
from mec_experiments.networks.periods import Period
from mec_experiments.optimisers.forecast import tailored_spreaders
from mec_experiments.processes.severities import (
    ON_CONTACTS,
    SETTING_KEYS,
    on_contacts,
    severity_settings,
)
from mec_experiments.processes.sir import judge_of, metrics_for
from mec_experiments.spreading.sir import FIRST_SAMPLES
from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
from mec_experiments.spreading.temporal.power import refined_temporal_power, temporal_power


@method(ON_CONTACTS)
def temporal_sir(
    *,
    samples: Count | None = None,
    probabilities: Several[Share] | None = None,
    severities: Several[PositiveShare] | None = None,
    infectious_period: Period = USUAL_PERIOD,
) -> Process:
    """An outbreak starts at a uniform time, and follows the contacts in their order.

    Without `samples`, as many are drawn as Kendall's τ needs, up to a cap.
    """
    model: dict[str, Any] = {"infectious_period": infectious_period}
    settings, optimisers = {}, []
    for name, p in severity_settings(probabilities, severities, infectious_period).items():
        inputs = {"probability": p}
        power = Call(temporal_power, model | {"samples": samples or FIRST_SAMPLES}, inputs)
        if samples is None:
            power = Call(refined_temporal_power, model, {"first": power})
        settings[name] = judge_of(power)
        best_guess = Call(tailored_spreaders, model | {"samples": samples}, inputs)
        optimisers.append(Optimiser(name, best_guess))
    return Process(settings, on_contacts(metrics_for(samples)), SETTING_KEYS, optimisers)
