"""What is known of a dataset, and what is true. Rankings get the one, and processes the other."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call

COMPLETE = "complete"


class Case(NamedTuple):
    """One setting of a scenario. Each call starts from the dataset that was read.

    It returns another dataset, or just a network if it changes only the links. Without a call, the
    dataset serves as it is. `share` says how far the known and the true one lie apart, and is the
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
def as_known(dataset: Dataset, altered: Dataset | Network) -> Dataset:
    """What a scenario made of a dataset, without all that could give the true links away.

    Every known dataset passes through here, so no scenario has to think of that.
    """
    known = dataset.with_network(altered) if isinstance(altered, Network) else altered
    true, links = dataset.network, known.network
    if not links.labels.equals(true.labels):
        raise InputError("A scenario must keep the network's nodes.")
    if links.directed != true.directed or links.size.weighted != true.size.weighted:
        raise InputError("A scenario must leave a network as directed and as weighted as it is.")
    has_same_links = all(map(np.array_equal, true.link_list(), links.link_list()))
    if has_same_links and _has_same_times(true, links):
        return replace(known, network=true)
    known = known.cut(lambda part: part.on_links(links))
    return replace(known, network=replace(known.network, partly_known=True))


@method()
def as_true(dataset: Dataset, altered: Dataset | Network) -> Dataset:
    """What a scenario made of a dataset, for the processes. Nothing has to be kept from them."""
    return replace(dataset, network=altered) if isinstance(altered, Network) else altered


@method()
def without_judging_adoptions(dataset: Dataset, truth: Dataset) -> Dataset:
    """The known dataset where a log judges. Unless a scenario has cut that, none of it is left."""
    if dataset.cascades is None or truth.cascades is None:
        return dataset
    return replace(dataset, cascades=dataset.cascades.during(-inf, truth.cascades.counted_from))


def _has_same_times(network: Network, altered: Network) -> bool:
    if network.contacts is None or altered.contacts is None:
        return network.contacts is altered.contacts
    return network.contacts.equals(altered.contacts)
