"""How a ranking looks at a network: reversed, without directions, or without weights.

A view is a dataset like any other, so no centrality, flow or detector has code for it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network, WeightIs
from mec_experiments.data.part import Direction as Direction
from mec_experiments.data.timed import with_contacts
from mec_experiments.methods import Cost, method, sum_by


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
def viewed(dataset: Dataset, *, direction: Direction, ignore_weights: bool) -> Dataset:
    """The dataset that reading its file with the like options would give.

    So where directions are ignored, the weights of opposite links add up as those of repeated ones.
    """
    directed = dataset.network.directed and direction != "ignored"
    weighted = dataset.network.weights is not None and not ignore_weights
    seen = dataset.cut(lambda part: part.viewed(direction, directed=directed, weighted=weighted))
    links = seen.network
    if links.contacts is not None and direction != "given":
        links = with_contacts(links, links.contacts, directed)
    elif direction == "reversed":
        links = links.reverse
    elif direction == "ignored":
        links = links.undirected()
    links = links if weighted else links.with_weights(None)
    return seen.with_network(replace(links, partly_known=dataset.network.partly_known))
