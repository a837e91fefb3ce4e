"""The settings of a process that has an infection probability, on links or on contacts."""

from typing import Any

from mec_experiments.errors import InputError, spelled
from mec_experiments.evaluation.process import Metric
from mec_experiments.methods import Role
from mec_experiments.methods.calls import Call, number
from mec_experiments.spreading.probability import infection_probability, infection_rate
from mec_experiments.spreading.temporal.severity import USUAL_SEVERITY, contact_probability
from mec_experiments.spreading.transmission import (
    TRANSMISSION_KEY,
    WITHOUT_PROBABILITY,
    Transmission,
)

SETTING_KEYS = ("probabilities", "multiples")
BY_TRANSMISSION = Role(
    uses_weights=lambda transmission, **_: transmission != "uniform",
    weights_key=TRANSMISSION_KEY,
)
RATE_KEYS = ("rates", "multiples")
SEVERITY_KEYS = ("probabilities", "severities")
ON_CONTACTS = Role(uses_times=True)


def probability_settings(
    process: str,
    probabilities: list[float] | None,
    multiples: list[float] | None,
    transmission: Transmission | None,
    default_multiple: float = 1.0,
    **fixed: Any,
) -> dict[str, Call]:
    """Name each setting, with the call that gives its probability on a network.

    A `transmission` of None is settled for each network before any of these calls is made.
    """
    if transmission and transmission in WITHOUT_PROBABILITY:
        if probabilities or multiples:
            raise InputError(
                f"Under transmission={transmission} the network gives each link's probability. "
                f"Drop {spelled('probabilities')} and {spelled('multiples')}."
            )
        return {transmission: Call(infection_probability, {"transmission": transmission})}
    if not (probabilities or multiples):
        multiples = [default_multiple]
    settings = {f"p={number(p)}": {"probability": p} for p in probabilities or ()}
    settings |= {f"{number(x)}x": {"multiple": x} for x in multiples or ()}
    fixed["transmission"] = transmission
    fixed["advice"] = f"Give a probability instead, as in processes.{process}.probabilities=[0.1]."
    return {name: Call(infection_probability, keys | fixed) for name, keys in settings.items()}


def rate_settings(
    process: str,
    rates: list[float] | None,
    multiples: list[float] | None,
    transmission: Transmission | None,
    **fixed: Any,
) -> dict[str, Call]:
    """As `probability_settings`, in continuous time."""
    if transmission and transmission in WITHOUT_PROBABILITY:
        if rates or multiples:
            raise InputError(
                f"Under transmission={transmission} the network gives each link's rate. Drop "
                f"{spelled('rates')} and {spelled('multiples')}, or set "
                f"{spelled('transmission', 'uniform')}."
            )
        return {transmission: Call(infection_rate, {"transmission": transmission})}
    if not (rates or multiples):
        multiples = [1.0]
    settings = {f"rate={number(rate)}": {"rate": rate} for rate in rates or ()}
    settings |= {f"{number(x)}x": {"multiple": x} for x in multiples or ()}
    fixed["transmission"] = transmission
    fixed["advice"] = f"Give a rate instead, as in processes.{process}.rates=[0.1]."
    return {name: Call(infection_rate, keys | fixed) for name, keys in settings.items()}


def on_contacts(metrics: list[Metric]) -> list[Metric]:
    return [metric._replace(question=f"{metric.question} on contacts") for metric in metrics]


def severity_settings(
    probabilities: list[float] | None,
    severities: list[float] | None,
    infectious_period: float | str,
) -> dict[str, Call]:
    """Name each setting, with the call that gives its probability on a sequence."""
    if not (probabilities or severities):
        severities = [USUAL_SEVERITY]
    settings = {f"p={number(p)}": {"probability": p} for p in probabilities or ()}
    settings |= {f"severity={number(s)}": {"severity": s} for s in severities or ()}
    period = {"infectious_period": infectious_period}
    return {name: Call(contact_probability, keys | period) for name, keys in settings.items()}
