"""The borders to networkx and igraph."""

from collections import Counter
from typing import Any

import numpy as np

from mec_experiments.errors import InputError, examples
from mec_experiments.networks.network import Network, from_links

Graph = Any  # any of networkx's four graph classes


def labels_of(graph: Graph) -> dict[Any, str]:
    """A distinct label for each node: its text, with its type if two read alike (1 and "1")."""
    labels = {node: str(node) for node in graph}
    uses = Counter(labels.values())
    for position, (node, label) in enumerate(labels.items()):
        if uses[label] > 1:
            labels[node] = f"{label}\0{type(node).__name__}\0{position}"
    return labels


def from_networkx(graph: Graph, weight: str | None = None) -> Network:
    """Convert a graph. Parallel links merge, and a link without the `weight` attribute counts 1."""
    position = {node: index for index, node in enumerate(graph)}
    ends = np.array([(position[u], position[v]) for u, v in graph.edges()], dtype=np.int32)
    sources, targets = ends.reshape(-1, 2).T
    weights = None if weight is None else _weights(graph, weight)
    labels = list(labels_of(graph).values())
    return from_links(labels, sources, targets, directed=graph.is_directed(), weights=weights)


def _weights(graph: Graph, weight: str) -> Any:
    links = list(graph.edges(data=weight, default=1))
    # As in networkx, the usual name may be absent. Any other that is absent is a typo.
    if weight != "weight" and links and not any(weight in own for *_, own in graph.edges.data()):
        raise InputError(f"No link has the attribute {weight!r}.")
    try:
        weights = np.array([value for *_, value in links], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The link attribute {weight!r} must be a number: {error}") from None
    if bad := [links[i] for i in np.flatnonzero(~np.isfinite(weights) | (weights < 0))]:
        raise InputError(f"Weights must be finite and not negative: {examples(bad)}.")
    return weights


def to_networkx(network: Network) -> Graph:
    """A graph whose nodes are the labels. Links carry `weight` if the network is weighted."""
    import networkx as nx

    graph = nx.DiGraph() if network.directed else nx.Graph()
    labels = np.array(network.labels.to_pylist(), dtype=object)
    graph.add_nodes_from(labels)
    sources, targets, weights = network.link_list()
    if network.weights is None:
        graph.add_edges_from(zip(labels[sources], labels[targets], strict=True))
    else:
        links = zip(labels[sources], labels[targets], weights.tolist(), strict=True)
        graph.add_weighted_edges_from(links)
    return graph


def to_igraph(network: Network) -> Any:
    """An igraph graph with the same node numbers, and links in the order of `link_list`."""
    import igraph

    sources, targets, _ = network.link_list()
    links = np.column_stack((sources, targets)).astype(np.int64)
    return igraph.Graph(network.nodes, links, directed=network.directed)
