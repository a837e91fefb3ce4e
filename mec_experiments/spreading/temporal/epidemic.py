"""The model: which contacts can transmit, how likely, for how long, and when outbreaks start."""

from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.periods import length_of
from mec_experiments.data.timed import contacts_in, link_of_each_contact
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints
from mec_experiments.spreading.transmission import over_tries

USUAL_PERIOD = "50%"


class Epidemic(NamedTuple):
    """A contact transmits with the `probability`. Infectious periods are exponential.

    Their mean is the `period`, and an outbreak starts between `first_start` and `last_start`.
    Contacts that have weights each have one of the `chances`, which are empty otherwise.
    """

    times: Floats
    sources: Ints
    targets: Ints
    nodes: int
    directed: bool
    probability: float
    period: float
    first_start: float
    last_start: float
    chances: Floats

    @property
    def work_per_sample(self) -> float:
        """About how many transmitting contacts a sample holds, with a little for its set-up."""
        live = self.probability * len(self.times) * (0.5 if self.directed else 1.0)
        return 20 + live + len(self.chances) / 20

    def samples_for(self, work: float, least: int, most: int) -> int:
        return int(np.clip(work / self.work_per_sample, least, most))


def epidemic_on(
    network: Network, probability: float, infectious_period: float | str, start: float | None = None
) -> Epidemic:
    """Without a `start`, it is uniform between the first contact and the last."""
    contacts = contacts_in(network)
    period = length_of(infectious_period, contacts, "infectious_period")
    first, last = contacts.times[[0, -1]].tolist() if len(contacts) else (0.0, 0.0)
    if start is not None and start > last:
        raise InputError(f"start is {start:.12g}, which is after the last contact at {last:.12g}.")
    # Times count from the first contact. Added to a large time, a short wait would be rounded.
    first_start, last_start = (0.0, last - first) if start is None else (float(start) - first,) * 2
    return Epidemic(
        times=contacts.times - first,
        sources=contacts.sources,
        targets=contacts.targets,
        nodes=network.nodes,
        directed=network.directed,
        probability=float(probability),
        period=period,
        first_start=first_start,
        last_start=last_start,
        chances=_chances(network, probability),
    )


def chances_by_link(network: Network, epidemic: Epidemic) -> Floats:
    """The chance that any of a link's contacts transmits."""
    chances = epidemic.chances if len(epidemic.chances) else epidemic.probability
    failing = np.ones(network.links)
    np.multiply.at(failing, link_of_each_contact(network), 1 - chances)
    return 1 - failing


def has_weighted_contacts(network: Network) -> bool:
    return network.weights is not None and contacts_in(network).weights is not None


def _chances(network: Network, probability: float) -> Floats:
    """A weight is the chance itself, or else a contact of twice the mean strength is two tries."""
    contacts = contacts_in(network)
    if network.weights is None or contacts.weights is None:
        return np.zeros(0)
    if network.weight_is == "probability":
        if contacts.weights.max(initial=0) > 1:
            raise InputError(f"Probabilities are at most 1, but one is {contacts.weights.max():g}.")
        return contacts.weights.copy()
    strengths = 1 / contacts.weights if network.weight_is == "length" else contacts.weights
    return over_tries(probability, strengths / (contacts.mean_strength or 1.0))
