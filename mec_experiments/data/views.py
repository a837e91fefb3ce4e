"""How a ranking looks at a network: reversed, without directions, or without weights.

A view is a network like any other, so no centrality, flow or detector has code for it.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from mec_experiments.data.network import Network, WeightIs
from mec_experiments.data.timed import with_contacts
from mec_experiments.methods import Cost, method, sum_by

Direction = Literal["given", "reversed", "ignored"]


class Kind(NamedTuple):
    """What a plan has to know of a network. The defaults serve for one that is not known.

    A directed network is `symmetric` if reversing its links changes nothing. In a `timed` one,
    the view `reversed` also runs time backwards.
    """

    directed: bool = True
    weighted: bool = True
    symmetric: bool = False
    timed: bool = False
    weight_is: WeightIs | None = None
    weights_asked: bool = False

    @property
    def has_one_way_links(self) -> bool:
        return self.directed and not self.symmetric


class View(NamedTuple):
    """The keys that every centrality takes. `View()` is the network as it is."""

    direction: Direction = "given"
    ignore_weights: bool = False

    def on(self, kind: Kind) -> "View":
        """The view without those of its parts that change nothing in such a network."""
        turns = kind.directed
        if self.direction == "reversed":
            turns = kind.has_one_way_links or kind.timed
        return View(self.direction if turns else "given", self.ignore_weights and kind.weighted)

    def stated(self) -> dict[str, str | bool]:
        """The keys that differ from their defaults."""
        defaults = self._field_defaults
        return {key: value for key, value in self._asdict().items() if value != defaults[key]}

    def __str__(self) -> str:
        direction = {"given": "", "reversed": "reversed", "ignored": "undirected"}[self.direction]
        return " and ".join(filter(None, (direction, "unweighted" if self.ignore_weights else "")))


def kind_of(network: Network) -> Kind:
    symmetric = network.directed and _equals_its_reverse(network)
    weighted, timed = network.weights is not None, network.contacts is not None
    weighing = network.weight_is, network.weights_asked
    return Kind(network.directed, weighted, symmetric, timed, *weighing)


def _equals_its_reverse(network: Network) -> bool:
    if network.repeats or (network.structure and network.structure.steps is not None):
        return False
    # The degrees mostly settle it, without sorting the links.
    if not np.array_equal(np.diff(network.offsets), sum_by(network.targets, None, network.nodes)):
        return False
    return all(map(np.array_equal, network.link_list(), network.reverse.link_list()))


@method(Cost(lambda size, **_: 1e-3 + 3e-7 * (size.links + size.contacts)))
def viewed(network: Network, *, direction: Direction, ignore_weights: bool) -> Network:
    """The network that reading its file with the like options would give.

    So where directions are ignored, the weights of opposite links add up as those of repeated ones.
    Reversing contacts turns time too, so that each path is followed from its end to its start.
    """
    links, structure = network, network.structure
    if network.contacts is not None and direction != "given":
        times, sources, targets = network.contacts.arcs(directed=True)
        if direction == "reversed":
            times, sources, targets = -times, targets, sources
        directed = network.directed and direction == "reversed"
        contacts = network.contacts.replaced(times, sources, targets, directed)
        links = with_contacts(network, contacts, directed)
    elif direction == "reversed":
        links, structure = links.reverse, structure and structure.reversed()
    elif direction == "ignored":
        links = links.undirected()
    weighted = network.weights is not None and not ignore_weights
    return replace(
        links if weighted else links.with_weights(None),
        planted=network.planted,
        structure=structure and structure.merged(links.directed, weighted),
        partly_known=network.partly_known,
    )
