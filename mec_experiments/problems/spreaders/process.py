"""Epidemics: how well a ranking finds the single nodes that start the largest outbreaks."""

from dataclasses import replace
from typing import Any

from mec_experiments.data.periods import Period
from mec_experiments.evaluation.overlap import OVERLAP
from mec_experiments.evaluation.process import (
    IMPRECISION,
    ORDER_OF_SPREADERS,
    Metric,
    Optimiser,
    Process,
)
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import (
    Count,
    Positive,
    PositiveShare,
    Rate,
    Several,
    Share,
    Steps,
)
from mec_experiments.problems.spreaders import USUAL_STEPS
from mec_experiments.problems.spreaders.forecast import tailored_spreaders
from mec_experiments.problems.spreaders.model import (
    FIRST_SAMPLES,
    MOST_SAMPLES,
    TOLERATED_BIAS,
    judge_spreaders,
    mean_power,
    order_of_spreaders,
    refined_power,
    spreading_power,
    strongest_spreaders,
)
from mec_experiments.problems.spreaders.on_contacts import refined_temporal_power, temporal_power
from mec_experiments.problems.spreaders.search import simulated_spreaders
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    ON_CONTACTS,
    RATE_KEYS,
    SETTING_KEYS,
    SEVERITY_KEYS,
    on_contacts,
    probability_settings,
    rate_settings,
    severity_settings,
)
from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
from mec_experiments.spreading.transmission import Transmission

ENOUGH_SAMPLES = (
    f". Samples were doubled from {FIRST_SAMPLES:,} until its estimated bias was under "
    f"{TOLERATED_BIAS}, up to {MOST_SAMPLES:,}, or fewer on large networks"
)


@method(BY_TRANSMISSION)
def sir(
    *,
    samples: Count | None = None,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    recovery: PositiveShare = 1.0,
    transmission: Transmission | None = None,
) -> Process:
    """Each step, an infected node tries each susceptible out-neighbour, then may recover.

    Without `samples`, as many are drawn as Kendall's τ needs, up to a cap.
    """
    chances = probability_settings(
        "sir", probabilities, multiples, transmission, degrees=degrees, recovery=recovery
    )
    return _on_links(chances, SETTING_KEYS, samples, recovery=recovery, transmission=transmission)


@method(BY_TRANSMISSION)
def si(
    *,
    steps: Steps = USUAL_STEPS,
    samples: Count | None = None,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """In each of the `steps`, every infected node tries each susceptible out-neighbour."""
    chances = probability_settings("si", probabilities, multiples, transmission, degrees=degrees)
    model = {"model": "si", "steps": steps, "transmission": transmission}
    return _on_links(chances, SETTING_KEYS, samples, **model)


@method(BY_TRANSMISSION)
def sis(
    *,
    steps: Steps = USUAL_STEPS,
    recovery: PositiveShare = 1.0,
    samples: Count | None = None,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """As `si`. After a step's tries, each node that was infected before it may turn susceptible."""
    chances = probability_settings(
        "sis", probabilities, multiples, transmission, degrees=degrees, recovery=recovery
    )
    model = {"model": "sis", "steps": steps, "recovery": recovery, "transmission": transmission}
    return _on_links(chances, SETTING_KEYS, samples, **model)


@method(BY_TRANSMISSION)
def continuous_sir(
    *,
    samples: Count | None = None,
    rates: Several[Rate] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """Each link of an infected node transmits at a rate, until the node recovers at rate 1."""
    settings = rate_settings("continuous_sir", rates, multiples, transmission, degrees=degrees)
    model = {"model": "continuous_sir", "transmission": transmission}
    return _on_links(settings, RATE_KEYS, samples, **model)


def _on_links(
    chances: dict[str, Call], setting_keys: tuple[str, ...], samples: int | None, **model: Any
) -> Process:
    """`chances` has each setting's probability or rate. `model` has keys of `spreading_power`."""
    model.setdefault("recovery", 1.0)
    settings, optimisers = {}, []
    for name, chance in chances.items():
        inputs = {"chance": chance}
        power = Call(spreading_power, model | {"samples": samples or FIRST_SAMPLES}, inputs)
        if samples is None:
            power = Call(refined_power, model, {"first": power})
        settings[name] = judge_of(power)
        best_guess = Call(simulated_spreaders, model | {"samples": samples}, inputs)
        optimisers.append(Optimiser(name, best_guess))
    return Process(settings, metrics_for(samples), setting_keys, optimisers)


def judge_of(power: Call) -> Call:
    """The judge that holds a ranking against these spreading powers."""
    power = replace(power, table="spreading_power")
    best = Call(strongest_spreaders, {}, {"power": power})
    order = Call(order_of_spreaders, {}, {"power": power})
    inputs = {"power": power, "best": best, "order": order}
    return Call(judge_spreaders, {}, inputs, truth=Call(mean_power, {}, {"power": power}))


def metrics_for(samples: int | None) -> list[Metric]:
    meaning = f"{ORDER_OF_SPREADERS.meaning}{'' if samples else ENOUGH_SAMPLES}"
    tau = ORDER_OF_SPREADERS._replace(meaning=meaning)
    return [IMPRECISION, tau, OVERLAP]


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
    return Process(settings, on_contacts(metrics_for(samples)), SEVERITY_KEYS, optimisers)
