"""The settings of a process on contacts."""

from mec_experiments.evaluation.process import Metric
from mec_experiments.methods import Role
from mec_experiments.methods.calls import Call, number
from mec_experiments.spreading.temporal.severity import USUAL_SEVERITY, contact_probability

SEVERITY_KEYS = ("probabilities", "severities")
ON_CONTACTS = Role(uses_times=True)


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
