"""The course of an outbreak from the top k nodes, where k is a count."""

from typing import Annotated

from pydantic import Field

from mec_experiments.errors import UndefinedError
from mec_experiments.evaluation.process import Call, Metric, Process
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.networks.network import Network
from mec_experiments.processes.probabilities import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.over_time import judge_course
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.transmission import Transmission

METRICS = [
    Metric(
        "outbreak",
        "outbreak",
        question="Spreading from the top nodes",
        meaning="the share of nodes that an outbreak from all top nodes together reaches",
    ),
    Metric(
        "seed_distance",
        "mean distance between seeds",
        headline=False,
        question="Seeds that lie apart",
        meaning="the mean number of links on a shortest path between two of the top nodes",
    ),
    Metric("ever_infected", "share ever infected", against="step"),
]


@method(BY_TRANSMISSION)
def infected_over_time(
    *,
    seeds: Several[Count] = [10],  # noqa: B006 - it is never changed
    steps: Annotated[int, Field(ge=1, le=10_000)] = 20,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    recovery: Annotated[float, Field(ge=0.001, le=1)] = 1.0,
    transmission: Transmission | None = None,
) -> Process:
    """As `sir`, but all seeds start infected. Each number of `seeds` is a setting."""
    chances = probability_settings(
        "infected_over_time",
        probabilities,
        multiples,
        transmission,
        degrees=degrees,
        recovery=recovery,
    )
    keys = {"steps": steps, "samples": samples, "recovery": recovery, "transmission": transmission}
    settings = {
        f"k={k} {name}": Call(judge_course, keys, {"p": p, "seeds": Call(fitting, {"seeds": k})})
        for k in seeds
        for name, p in chances.items()
    }
    return Process(settings, METRICS, ("seeds", *SETTING_KEYS))


@method(OnDriver())
def fitting(network: Network, *, seeds: int) -> int:
    if seeds > network.nodes:
        raise UndefinedError(
            f"{seeds:,} seeds are more than the network's {network.nodes:,} nodes."
        )
    return seeds
