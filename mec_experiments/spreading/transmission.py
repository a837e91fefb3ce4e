"""How a link's weight sets the chance that it transmits."""

from typing import Literal, NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.views import Kind
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Floats, sum_by

Transmission = Literal["uniform", "weighted_cascade", "weight", "contacts", "strength"]
# Under these the network alone gives the chances.
WITHOUT_PROBABILITY = ("weighted_cascade", "weight")
TRANSMISSION_KEY = "transmission=contacts, strength, weight or weighted_cascade"


class Contagion(NamedTuple):
    """All that sets the links' chances. `p` is NaN where the network alone does."""

    p: float
    transmission: Transmission

    def in_words(self, probability: str) -> str:
        """`probability` is a phrase for `p`, or for a range around it."""
        if self.transmission in WITHOUT_PROBABILITY:
            by_weight = self.transmission == "weight"
            return f"probabilities {'from the weights' if by_weight else 'by weighted_cascade'}"
        unit = {"contacts": " per contact", "strength": " on a link of mean weight"}
        return probability + unit.get(self.transmission, "")


def default_transmission(kind: Kind, has_probability: bool) -> Transmission:
    """The rule that follows from what the weights are. `has_probability` if the user gave one."""
    if kind.weight_is != "probability":
        return "strength" if kind.weighted else "uniform"
    if has_probability:
        raise InputError(
            "The weights are the links' probabilities, and a probability is set too. Drop "
            f"{spelled('probability')}, or set {spelled('transmission', 'uniform')} to use it in "
            "their place."
        )
    return "weight"


def tries_of(network: Network, transmission: Transmission) -> Floats | None:
    """How many tries each arc's weight stands for, or None under a rule that counts none."""
    if transmission == "contacts":
        return network.arc_weights
    if transmission != "strength" or network.weights is None or not network.links:
        return None
    network = network.rescaled()
    return np.asarray(network.arc_weights / network.link_list()[2].mean())


def arc_chances(network: Network, probability: float, transmission: Transmission) -> Floats | None:
    """The chance per try on each arc, or None if it is `probability` on all."""
    if transmission not in WITHOUT_PROBABILITY:
        tries = tries_of(network, transmission)
        return None if tries is None else over_tries(probability, tries)
    if transmission == "weighted_cascade":
        weights = network.rescaled().arc_weights
        return weights / sum_by(network.targets, weights, network.nodes)[network.targets]
    if network.weights is None:
        raise InputError("Each link's weight is to be its probability, but the network has none.")
    if network.weight_is == "length":
        raise InputError(
            "The weights are lengths. If they are probabilities, set "
            f"{spelled('weight_is', 'probability')}."
        )
    greatest = network.repeats.greatest() if network.repeats else network.weights
    if greatest.max(initial=0) > 1:
        arc = greatest.argmax()
        ends = network.labels.take([network.sources[arc], network.targets[arc]]).to_pylist()
        raise InputError(
            f"Probabilities are at most 1, but the link from {ends[0]!r} to {ends[1]!r} has the "
            f"weight {greatest[arc]:g}. Scale the weights, or set "
            f"{spelled('transmission', 'weighted_cascade')}."
        )
    return network.repeats.chance_of_any() if network.repeats else network.weights.copy()


def all_chances(network: Network, probability: float, transmission: Transmission) -> Floats:
    """The chance per try on each arc, even if all are the same."""
    chances = arc_chances(network, probability, transmission)
    return np.full(len(network.targets), float(probability)) if chances is None else chances


def arc_rates(network: Network, rate: float, transmission: Transmission) -> Floats | None:
    """The rate on each arc in continuous time, or None if it is `rate` on all.

    Where the network gives chances, each is that of transmitting before a recovery at rate 1.
    """
    with np.errstate(divide="ignore", over="ignore"):
        if transmission in WITHOUT_PROBABILITY:
            chances = all_chances(network, rate, transmission)
            return chances / (1 - chances)
        tries = tries_of(network, transmission)
        return None if tries is None else rate * tries


def over_tries(probability: float, tries: Floats) -> Floats:
    """1 - (1 - p)^tries, without losing a tiny p."""
    if probability == 1:  # even where a tiny number of tries has been rounded to 0
        return np.ones(len(tries))
    with np.errstate(over="ignore"):
        return np.asarray(-np.expm1(tries * np.log1p(-probability)))
