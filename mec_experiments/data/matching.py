"""Match labels that come from elsewhere with a network's nodes."""

from typing import Any

import numpy as np

from mec_experiments.data.labels import as_labels, positions
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Ints
from mec_experiments.methods.arrays import pair_keys


def find_nodes(network: Network, labels: Any, source: str) -> Ints:
    """The node of each label. Unknown labels are refused, with examples."""
    return match_nodes(network, labels, source, complete=False, once=False)


def match_nodes(
    network: Network, labels: Any, source: str, *, complete: bool = True, once: bool = True
) -> Ints:
    """The node of each label, where no node may be missing if `complete`, or repeat if `once`."""
    labels = as_labels(labels)
    nodes = positions(labels, network.labels)
    uses = np.bincount(nodes[nodes >= 0], minlength=network.nodes)
    faults = {"names nodes that the network lacks:": labels.filter(nodes < 0).unique()}
    if complete:
        faults["misses the nodes"] = network.labels.filter(uses == 0)
    if once:
        faults["repeats the nodes"] = network.labels.filter(uses > 1)
    if found := [f"{fault} {examples(bad.tolist())}" for fault, bad in faults.items() if len(bad)]:
        raise InputError(f"{source} {'; it '.join(found)}.")
    return nodes


def in_node_order(network: Network, labels: Any, values: Any, source: str) -> Any:
    """One value per node, from labelled values in any order."""
    # The usual result of a plug-in. Handing a list to Arrow would make its worker load pandas.
    if isinstance(labels, list) and labels == network.labels.to_pylist():
        return np.asarray(values)
    return np.asarray(values)[np.argsort(match_nodes(network, labels, source))]


def find_links(network: Network, sources: Ints, targets: Ints, source: str) -> Ints:
    """The place of each pair of nodes in `link_list`. Pairs without a link are refused."""
    asked = np.array([sources, targets], dtype=np.int64).reshape(2, -1)
    places = link_places(network, asked)
    if (absent := places < 0).any():
        labels = (network.labels.take(end[absent]).to_pylist() for end in asked)
        pairs = examples(list(zip(*labels, strict=True)))
        raise InputError(f"{source} names links that the network lacks: {pairs}.")
    return places


def link_places(network: Network, pairs: Ints) -> Ints:
    """For a row of sources and one of targets, each link's place in `link_list`, or else -1."""
    first, second = pairs if network.directed else np.sort(pairs, axis=0)
    ends = network.link_list()
    keys, wanted = pair_keys(ends[0], ends[1]), pair_keys(first, second)
    places = np.searchsorted(keys, wanted)
    return np.where((np.append(keys, -1)[places] == wanted) & (pairs >= 0).all(axis=0), places, -1)


def names_of(network: Network, items: Ints, on_links: bool) -> list[str] | list[tuple[str, str]]:
    """Labels, or for links pairs of them."""
    if not on_links:
        return list(network.labels.take(items).to_pylist())
    sources, targets = (
        network.labels.take(end[items]).to_pylist() for end in network.link_list()[:2]
    )
    return list(zip(sources, targets, strict=True))
