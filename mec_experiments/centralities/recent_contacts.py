"""How many neighbours a node would infect directly if its recent contacts were repeated."""

import numpy as np

from mec_experiments.data.contacts import Contacts
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, length_of
from mec_experiments.data.timed import contacts_in, link_of_each_contact
from mec_experiments.methods import Cost, Floats, Role, method, sum_by
from mec_experiments.methods.parameters import PositiveShare

HALVING_SHARE = 0.25


@method(Cost(lambda size, **_: 1e-3 + 2e-7 * size.contacts), Role(uses_times=True, faces="out"))
def recent_contacts(
    network: Network, *, probability: PositiveShare | None = None, half_life: Period | None = None
) -> Floats:
    """Σ over the out-neighbours of 1 - (1 - p)^w, where w counts contacts, and recent ones more.

    A contact's weight halves with each `half_life` of its age, and the mean weight is 1. By default
    it halves with each quarter of all contacts that came later, so that nights and holidays age
    nothing. p is by default half of the links over the contacts, which saturates few links.
    """
    contacts = contacts_in(network)
    if not len(contacts):
        return np.zeros(network.nodes)
    if half_life is None:
        weights = recency(contacts, HALVING_SHARE)
    else:
        ages = contacts.times[-1] - contacts.times
        weights = 0.5 ** (ages / length_of(half_life, contacts, "half_life"))
    # A part of the contacts keeps all links, which may then outnumber them.
    usual_probability = min(1.0, 0.5 * network.links / len(contacts))
    return infected_directly(network, weights, probability or usual_probability)


def infected_directly(network: Network, weights: Floats, p: float) -> Floats:
    """The neighbours that each node infects, where a contact is as many tries as it weighs."""
    counts = sum_by(link_of_each_contact(network), weights / weights.mean(), network.links)
    # expm1 keeps old contacts apart, whose weights are far below the rounding of 1.
    chances = (counts > 0) * 1.0 if p == 1 else -np.expm1(counts * np.log1p(-p))
    by_arc = np.asarray(chances, dtype=np.float64)[network.link_of_each_arc()]
    return sum_by(network.sources, by_arc, network.nodes)


def recency(contacts: Contacts, halving_share: float) -> Floats:
    """1 for the last contacts, and half as much for each such share of all that came later."""
    later = len(contacts) - np.searchsorted(contacts.times, contacts.times, side="right")
    return np.asarray(0.5 ** (later / len(contacts) / halving_share))
