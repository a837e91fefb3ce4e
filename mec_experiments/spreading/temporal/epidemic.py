"""The model: which contacts can transmit, how likely, for how long, and when outbreaks start."""

from typing import NamedTuple

import numpy as np

from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints
from mec_experiments.networks.network import Network
from mec_experiments.networks.periods import length_of
from mec_experiments.networks.timed import contacts_in

USUAL_PERIOD = "50%"


class Epidemic(NamedTuple):
    """A contact transmits with the `probability`. Infectious periods are exponential.

    Their mean is the `period`, and an outbreak starts between `first_start` and `last_start`.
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

    @property
    def work_per_sample(self) -> float:
        """About how many transmitting contacts a sample holds, with a little for its set-up."""
        return 20 + self.probability * len(self.times) * (0.5 if self.directed else 1.0)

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
    starts = (0.0, last - first) if start is None else (float(start) - first,) * 2
    listed = contacts.times - first, contacts.sources, contacts.targets
    return Epidemic(*listed, network.nodes, network.directed, float(probability), period, *starts)
