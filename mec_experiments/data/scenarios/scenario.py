"""What is known of a network, and what is true. Rankings get the one, and processes the other."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call

COMPLETE = "complete"


class Case(NamedTuple):
    """One setting of a scenario. Each call makes a network from the one that was read.

    Without a call, that network serves as it is. `share` says how far the two lie apart, and is the
    x-axis for a ranking's loss. It is None where the truth is another, and no loss is defined.
    """

    known: Call | None = None
    truth: Call | None = None
    share: float | None = 0.0


class Scenario(NamedTuple):
    """Each case is a contest of its own, by its name in the column `scenario`.

    `setting_keys` are the config keys whose values show in those names. `share_label` says what
    the cases' shares are shares of.
    """

    cases: dict[str, Case]
    setting_keys: tuple[str, ...] = ()
    share_label: str = "share"


@method()
def as_known(network: Network, altered: Network) -> Network:
    """The altered links, without all else that could give the true ones away.

    Every known network passes through here, so no scenario has to think of that.
    """
    if not altered.labels.equals(network.labels):
        raise InputError("A scenario must keep the network's nodes.")
    if altered.directed != network.directed or (altered.weights is None) != (
        network.weights is None
    ):
        raise InputError("A scenario must leave a network as directed and as weighted as it is.")
    has_same_links = all(map(np.array_equal, network.link_list(), altered.link_list()))
    if has_same_links and _has_same_times(network, altered):
        return network
    # Steps between layers or states follow the true links. Which mode a node is of stays known.
    structure = network.structure and replace(network.structure, kind=None, steps=None)
    return replace(altered, planted=None, structure=structure, partly_known=True)


def _has_same_times(network: Network, altered: Network) -> bool:
    if network.contacts is None or altered.contacts is None:
        return network.contacts is altered.contacts
    return network.contacts.equals(altered.contacts)
