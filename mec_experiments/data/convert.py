"""The borders to networkx and igraph."""

import math
import random
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from itertools import chain, compress
from typing import Any

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network, from_links
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Floats, Ints
from mec_experiments.methods.interruption import on_main_thread

Graph = Any  # any of networkx's four graph classes
WEIGHT = "weight"
# What a graph from a file keeps beside its links. All are text, which networkx can always write.
PARTS, ZERO_LINK = "repeated_weights", "link_of_weight_0"
WEIGHT_IS, ROLES, SUMMED = "weight_is", "unsettled_roles", "summed_contacts"
MODE_IN, MODE = "modes_in", "bipartite"  # the latter is networkx's name for a node's mode, 0 or 1


def labels_of(nodes: Iterable[Any]) -> dict[Any, str]:
    """A distinct label for each node: its text, with its type if two read alike (1 and "1")."""
    labels = {node: str(node) for node in nodes}
    uses = Counter(labels.values())
    if len(uses) == len(labels):
        return labels
    for position, (node, label) in enumerate(labels.items()):
        if uses[label] > 1:
            labels[node] = f"{label}\0{type(node).__name__}\0{position}"
    return labels


def from_networkx(graph: Graph, weight: str | None = None) -> Network:
    """Convert a graph. Parallel links merge, and a link without the `weight` attribute counts 1."""
    sources, targets, links = links_of(graph)
    weights = None
    if weight is not None:
        rows, weights = listed_weights(graph, links, weight)
        sources, targets = sources[rows], targets[rows]
    labels = list(labels_of(graph).values())
    return from_links(labels, sources, targets, directed=graph.is_directed(), weights=weights)


def links_of(graph: Graph) -> tuple[Ints, Ints, list[dict[Any, Any]]]:
    """Each link's ends, as places among the graph's nodes, and its attributes."""
    position = {node: index for index, node in enumerate(graph)}
    # Reading whole rows of neighbours is several times as quick as reading link by link.
    rows = dict(graph.adjacency())
    starts = np.array([position[u] for u in rows], dtype=np.int32)
    sources = np.repeat(starts, [len(row) for row in rows.values()])
    targets = np.array([position[v] for row in rows.values() for v in row], dtype=np.int32)
    once = (sources <= targets) | graph.is_directed()
    sources, targets = sources[once], targets[once]
    links = [*compress(chain.from_iterable(row.values() for row in rows.values()), once.tolist())]
    if graph.is_multigraph():
        counts = np.array([len(parallel) for parallel in links], dtype=np.int64)
        sources, targets = np.repeat(sources, counts), np.repeat(targets, counts)
        links = [link for parallel in links for link in parallel.values()]
    return sources, targets, links


def listed_weights(graph: Graph, links: list[dict[Any, Any]], weight: str) -> tuple[Ints, Floats]:
    """The weights as a file listed them, each with its link's place. A sum falls into its parts."""
    weights = _weights(graph, links, weight)
    if weight != WEIGHT or not any(PARTS in link for link in links):
        return np.arange(len(links)), weights
    parts = [*map(_parts, links, weights.tolist())]
    return np.repeat(np.arange(len(links)), [*map(len, parts)]), np.concatenate(parts)


def has_unused_parts(graph: Graph, weight: str) -> bool:
    """Whether some link stands for several, and its `weight` is no longer known as their sum."""
    return any(
        PARTS in link and (weight != WEIGHT or len(_parts(link, float(link.get(weight, 1)))) == 1)
        for *_, link in graph.edges(data=True)
    )


def _parts(link: dict[str, Any], weight: float) -> list[float]:
    """The weights that a link's weight is the sum of, unless that has been changed since."""
    with suppress(ValueError):
        parts = [float(part) for part in str(link.get(PARTS, "")).split()]
        if parts and math.isclose(sum(parts), weight, rel_tol=1e-12):
            return parts
    return [weight]


def _weights(graph: Graph, links: list[dict[str, Any]], weight: str) -> Any:
    # As in networkx, the usual name may be absent. Any other that is absent is a typo.
    if weight != WEIGHT and links and not any(weight in link for link in links):
        raise InputError(f"No link has the attribute {weight!r}.")
    try:
        weights = np.array([link.get(weight, 1) for link in links], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The link attribute {weight!r} must be a number: {error}") from None
    if not (np.isfinite(weights) & (weights >= 0)).all():
        listed = graph.edges(data=weight, default=1)
        bad = [link for link in listed if not 0 <= np.float64(link[2]) < np.inf]
        raise InputError(f"Weights must be finite and not negative: {examples(bad)}.")
    return weights


def to_networkx(network: Network) -> Graph:
    """A graph whose nodes are the labels. Links carry `weight` if the network is weighted.

    Lengths are in `length`. Whoever asked for them finds them in `weight` too, and others find
    the strengths there, which is what networkx takes that attribute for by default.
    """
    import networkx as nx

    graph = nx.DiGraph() if network.directed else nx.Graph()
    labels = np.array(network.labels.to_pylist(), dtype=object)
    graph.add_nodes_from(labels)
    sources, targets, weights = network.link_list()
    ends = labels[sources], labels[targets]
    if network.weight_is == "length" and network.repeats:
        lengths = network.repeats.least()[(network.sources <= network.targets) | network.directed]
        graph.add_weighted_edges_from(zip(*ends, lengths.tolist(), strict=True), "length")
        weights = lengths if network.weights_asked else weights
    if network.weights is None:
        graph.add_edges_from(zip(*ends, strict=True))
    else:
        graph.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True))
    return graph


def to_networkx_as_read(network: Network) -> Graph:
    """The same, with all that the functions need to make this network of it again."""
    graph, labels = to_networkx(replace(network, weights_asked=True)), network.labels.to_pylist()
    facts = {ZERO_LINK: network.zero_link, WEIGHT_IS: network.weight_is}
    facts[ROLES] = network.unsettled_roles
    if (second := network.second_mode) is not None:
        facts[MODE_IN] = MODE
        for label, is_second in zip(labels, second.tolist(), strict=True):
            graph.nodes[label][MODE] = int(is_second)
    graph.graph.update({key: text for key, text in facts.items() if text})
    if (repeats := network.repeats) and network.weight_is != "length":
        starts = repeats.starts
        for arc in np.flatnonzero(repeats.counts > 1).tolist():
            parts = repeats.parts[starts[arc] : starts[arc] + repeats.counts[arc]].tolist()
            link = graph[labels[network.sources[arc]]][labels[network.targets[arc]]]
            link[PARTS] = " ".join(map(repr, parts))
    return graph


def to_contact_table(network: Network) -> Any:
    """A DataFrame of time, source and target, by time. An undirected contact has one row."""
    import pandas as pd

    contacts, labels = contacts_in(network), np.array(network.labels.to_pylist(), dtype=object)
    ends = {"source": labels[contacts.sources], "target": labels[contacts.targets]}
    return pd.DataFrame({"time": contacts.times.copy(), **ends})


def to_log_table(network: Network, cascades: Cascades) -> Any:
    """A DataFrame of cascade, node and time, by time. Cascades go by their numbers."""
    import pandas as pd

    nodes = np.array(network.labels.to_pylist(), dtype=object)[cascades.nodes]
    table = pd.DataFrame({"cascade": cascades.numbers, "node": nodes, "time": cascades.times})
    return table.sort_values("time", kind="stable", ignore_index=True)


def to_igraph(network: Network) -> Any:
    """An igraph graph with the same node numbers, and links in the order of `link_list`."""
    # igraph binds the random numbers of the thread that first imports it to `random`.
    igraph = on_main_thread(import_module, "igraph")
    sources, targets, _ = network.link_list()
    # igraph takes several times as long over an array, of which it makes a list per link.
    links = zip(sources.tolist(), targets.tolist(), strict=True)
    return igraph.Graph(network.nodes, links, directed=network.directed)


def layout(network: Network) -> Floats:
    """Where igraph would draw each node: a row of x and y, the same on every call."""
    import igraph

    graph = to_igraph(network)
    igraph.set_random_number_generator(random.Random(0))
    try:
        small = network.nodes <= 100 and graph.is_connected("weak")
        layout = graph.layout_kamada_kawai() if small else graph.layout_fruchterman_reingold()
    finally:
        igraph.set_random_number_generator(random)
    return np.array(layout.coords)
