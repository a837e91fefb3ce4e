"""The infection probability: given outright, or as a multiple of the epidemic threshold."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from mec_experiments.data.network import Network, epidemic_threshold
from mec_experiments.errors import UndefinedError, spelled
from mec_experiments.methods import Floats, OnDriver, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.spreading.transmission import (
    WITHOUT_PROBABILITY,
    Transmission,
    all_chances,
    arc_chances,
    over_tries,
    tries_of,
)

Degrees = Literal["in_and_out", "out", "total"]
LONGEST_WALK = 30
NEARLY_CERTAIN = 0.999


@method(OnDriver())
def infection_probability(
    network: Network,
    probability: float | None = None,
    multiple: float = 1.0,
    degrees: Degrees = "in_and_out",
    recovery: float = 1.0,
    advice: str = "",
    transmission: Transmission = "uniform",
    capped: bool = False,
) -> float:
    """The chance per try: `probability` if there is one, else a multiple of the threshold.

    It is NaN where the weights alone give the chances, which are checked here.

    `degrees` matters on a directed network. `out` and `total` put those degrees in the undirected
    formula, as the paper does. A partly known network can have a threshold above 1 where the true
    one has not. Its optimiser must still run, so there the chance is always `capped` at 1.
    """
    capped = capped or network.partly_known
    if transmission in WITHOUT_PROBABILITY:
        arc_chances(network, math.nan, transmission)
        return math.nan
    if probability is not None:
        return probability
    degrees = degrees if network.directed else "total"
    threshold = _threshold(network, degrees)
    advice = advice or f"Give a probability instead, as in {spelled('probability', 0.1)}."
    if capped and (threshold is None or threshold > 1):
        return 1.0
    if threshold is None or threshold > 1:
        state = "undefined" if threshold is None else f"{threshold:.3g}, which is above 1"
        raise UndefinedError(f"The epidemic threshold of this network is {state}. {advice}")
    if network.weights is not None and (tries := tries_of(network, transmission)) is not None:
        in_steps = partial(_chances_in_steps, recovery)
        threshold = _contact_threshold(network.with_weights(tries), degrees, in_steps)
    elif recovery < 1:
        # The chance per try at which a link transmits with the threshold's chance over all tries.
        threshold *= recovery / (1 - threshold * (1 - recovery))
    if multiple * threshold > 1 and not capped:
        raise UndefinedError(
            f"{multiple:g} times the epidemic threshold {threshold:.3g} is above 1. {advice}"
        )
    return min(multiple * threshold, 1.0)


@method(OnDriver())
def infection_rate(
    network: Network,
    rate: float | None = None,
    multiple: float = 1.0,
    degrees: Degrees = "in_and_out",
    advice: str = "Give a rate instead, as in rate=0.1.",
    transmission: Transmission = "uniform",
) -> float:
    """As `infection_probability`, in continuous time: `rate`, or a multiple of the critical rate.

    A link of rate r transmits before a recovery at rate 1 with the chance r / (r + 1). The rate is
    critical where that chance is the epidemic threshold.
    """
    if transmission in WITHOUT_PROBABILITY:
        return infection_probability(network, transmission=transmission)
    if rate is not None:
        return rate
    chance = infection_probability(network, degrees=degrees, advice=advice)
    tries = None if network.weights is None else tries_of(network, transmission)
    if chance < 1 and tries is not None:
        degrees = degrees if network.directed else "total"
        chance = _contact_threshold(network.with_weights(tries), degrees, _chances_at_rates)
    if chance == 1:
        if not network.partly_known:
            raise UndefinedError(f"No rate reaches this network's epidemic threshold. {advice}")
        chance = NEARLY_CERTAIN
    return multiple * chance / (1 - chance)


def probability_that_spreads(network: Network, multiple: float, rule: Transmission) -> float:
    """A task's default: the `multiple` of the threshold, doubled until things spread, up to 1.

    The threshold assumes that each step of an outbreak is like the one before. That fails where
    links form few cycles, or all pass one hub, and outbreaks then end at once.
    """
    chance = infection_probability(network, multiple=multiple, transmission=rule, capped=True)
    network = network.without_self_loops()
    while chance < 1 and not _may_infect_another(network, all_chances(network, chance, rule)):
        chance = min(2 * chance, 1.0)
    return chance


def _may_infect_another(network: Network, chances: Floats) -> bool:
    """Whether on average at least one walk from a random node has only links that transmit."""
    matrix, walks, total = network.with_weights(chances).matrix(), np.ones(network.nodes), 0.0
    for _ in range(LONGEST_WALK):
        walks = matrix @ walks
        total += walks.mean()
        if total >= 1:
            return True
    return False


def _threshold(network: Network, degrees: Degrees) -> float | None:
    """The chance at which a node that is infected along a link infects one more on average.

    With in- and out-degrees that is Σ k_out / Σ (k_in k_out - k_mutual), after Boguñá and Serrano
    (2005). It equals the undirected formula where all links go both ways.
    """
    if degrees == "total":
        return epidemic_threshold(network.degrees())
    if degrees == "out":
        return epidemic_threshold(np.diff(network.offsets) * 1.0)
    links = network.without_self_loops().with_weights(None)
    two_steps = _two_steps(links, links.arc_weights)
    return links.links / two_steps if two_steps > 0 else None


def _two_steps(network: Network, chances: Floats) -> float:
    """The expected number of paths of two links that both transmit. The network has no loops."""
    arcs = network.with_weights(chances).matrix()
    return float(arcs.sum(axis=0) @ arcs.sum(axis=1) - arcs.multiply(arcs.T).sum())


def _chances_in_steps(recovery: float, per_contact: float, contacts: Floats) -> Floats:
    per_step = over_tries(per_contact, contacts)
    return per_step / (per_step + recovery * (1 - per_step))


def _chances_at_rates(per_contact: float, contacts: Floats) -> Floats:
    return share_of(per_contact * contacts, per_contact * contacts + (1 - per_contact))


def _contact_threshold(
    network: Network, degrees: Degrees, before_recovery: Callable[[float, Floats], Floats]
) -> float:
    """The chance per contact at which a node that is infected along a link infects one more.

    With one contact on each link, that is the usual threshold. `before_recovery` gives the links'
    chances to transmit at all, from the chance per contact and their contacts.
    """
    from scipy.optimize import brentq

    if degrees == "in_and_out":
        network = network.without_self_loops()
    ends, targets, contacts = network.link_list()
    if degrees == "total":
        ends, contacts = np.append(ends, targets), np.tile(contacts, 2)

    def surplus(exponent: float) -> float:
        chances = before_recovery(math.exp(exponent), contacts)
        sums = sum_by(ends, chances, network.nodes)
        if degrees == "in_and_out":
            two_steps = _two_steps(network, chances)
        else:
            two_steps = float(sums @ sums - chances @ chances)
        return float(two_steps / max(sums.sum(), 1e-300) - 1)

    return 1.0 if surplus(0) <= 0 else math.exp(brentq(surplus, -745, 0, xtol=1e-14))
