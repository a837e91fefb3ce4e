"""From the keys `probability` and `transmission` of a task or yardstick to the links' chances."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Tag

from mec_experiments.data.network import Network
from mec_experiments.data.views import Kind
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods.parameters import Share, ShareRange, is_range
from mec_experiments.spreading.probability import infection_probability, probability_that_spreads
from mec_experiments.spreading.transmission import (
    WITHOUT_PROBABILITY,
    Contagion,
    Transmission,
    default_transmission,
)

# A number, or in place of the key `transmission` one of the rules that need none.
Probability = Share | Literal["weighted_cascade", "weight"]
# These suit any network. So they give way to a rule that is named as the probability.
DEFAULT_RULES = (None, "uniform", "strength")


def _above_0(ends: tuple[float, float]) -> tuple[float, float]:
    if not ends[0]:
        raise ValueError("a range is uniform in the logarithm, so it must start above 0")
    return ends


ProbabilityOrRange = Annotated[
    Annotated[Probability, Tag("one")]
    | Annotated[ShareRange, AfterValidator(_above_0), Tag("range")],
    Discriminator(lambda value: "range" if is_range(value) else "one"),
]


def rule_of(
    probability: ProbabilityOrRange | None, transmission: Transmission | None
) -> Transmission | None:
    """The transmission that the two keys ask for together, or None to follow the weights."""
    if isinstance(probability, str):
        if transmission not in (*DEFAULT_RULES, probability):
            raise InputError(
                f"{spelled('probability', probability)} and "
                f"{spelled('transmission', transmission)} are different rules. Drop one."
            )
        return probability
    if probability is not None and transmission in WITHOUT_PROBABILITY:
        raise InputError(
            f"Under {spelled('transmission', transmission)} the network gives each link's "
            f"probability. Drop {spelled('probability')}."
        )
    return transmission


def uses_weights(
    probability: ProbabilityOrRange | None, transmission: Transmission | None, **_: object
) -> bool:
    return rule_of(probability, transmission) != "uniform"


def rule_on(
    network: Network, probability: Probability | None, transmission: Transmission | None
) -> Transmission:
    """The transmission that holds on this network."""
    rule = rule_of(probability, transmission)
    if rule is None:
        kind = Kind(weighted=network.weights is not None, weight_is=network.weight_is)
        return default_transmission(kind, has_probability=probability is not None)
    is_one_try_each = network.weights is None and rule not in WITHOUT_PROBABILITY
    return "uniform" if is_one_try_each else rule


def contagion_of(
    network: Network,
    probability: Probability | None,
    transmission: Transmission | None,
    **default: Any,
) -> Contagion:
    """A yardstick's. Without a probability it has the epidemic threshold, as the processes do."""
    rule = rule_on(network, probability, transmission)
    given = None if isinstance(probability, str) else probability
    return Contagion(infection_probability(network, given, transmission=rule, **default), rule)


def contagion_of_task(
    network: Network,
    probability: Probability | None,
    transmission: Transmission | None,
    multiple: float = 1.0,
) -> Contagion:
    """A task's. Without a probability it has one at which things spread, on any network."""
    rule = rule_on(network, probability, transmission)
    if probability is None and rule not in WITHOUT_PROBABILITY:
        return Contagion(probability_that_spreads(network, multiple, rule), rule)
    return contagion_of(network, probability, rule)
