"""The border. Every function's first argument becomes a `Network` here, whatever form it has."""

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from mec_experiments.api.messages import warn_of_repeats
from mec_experiments.api.tables import checked_weights, is_labelled_matrix, table_of_links
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import InputPath, check
from mec_experiments.networks.convert import WEIGHT, Graph, from_networkx, labels_of
from mec_experiments.networks.network import Network, from_links

Node = Any
# A networkx or igraph graph, a SciPy or numpy matrix, a DataFrame of links or contacts, or a path.
NetworkLike = Any
FORMS = "a networkx or igraph graph, a matrix, a DataFrame of links or a path"
ROUNDING = 1e-12  # numpy's correlation matrices are symmetric only up to this


@dataclass(frozen=True, eq=False)
class Given:
    """A user's network. It holds their own nodes, in their order, each with its label.

    `has_weights` says whether it has the weights that were asked for. If not, a link counts 1.
    `unused_times` is the heading of a file's column of times that was not read.
    """

    labels: dict[Node, str]
    convert: Callable[[], Network]
    has_weights: bool = False
    unused_times: str | None = None

    @cached_property
    def network(self) -> Network:
        if not self.labels:
            raise InputError("The graph has no nodes.")
        return self.convert()

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.labels)

    def __contains__(self, node: Any) -> bool:
        try:
            return node in self.labels
        except TypeError:  # what cannot be hashed is no node
            return False


def given(
    G: NetworkLike, weight: str | None, directed: bool | None, needs_times: bool = False
) -> Given:
    """`directed` is for the forms that do not say. A file keeps its times only on request."""
    if not isinstance(weight, Hashable) or callable(weight):
        raise InputError(f"weight must name a link attribute, and is a {type(weight).__name__}.")
    directed = check(directed, bool | None, "directed")
    if isinstance(G, nx.Graph) or _is_a(G, "igraph", "Graph"):
        if directed is not None and directed != G.is_directed():
            raise InputError(
                f"directed is for matrices, tables and files. This graph is "
                f"{'' if G.is_directed() else 'un'}directed: convert it, or set direction."
            )
        return _of_networkx(G, weight) if isinstance(G, nx.Graph) else _of_igraph(G, weight)
    if isinstance(G, str | PathLike):
        return _of_file(G, weight, directed, needs_times)
    if _is_a(G, "pandas", "DataFrame"):
        if is_labelled_matrix(G):
            return _of_matrix(G[G.index].to_numpy(), G.index.tolist(), weight, directed)
        labels, network, has_weights = table_of_links(G, weight, directed)
        return Given(labels, lambda: network, has_weights)
    if isinstance(G, np.ndarray) or _is_a(G, "scipy.sparse", "sparray", "spmatrix"):
        return _of_matrix(G, range(G.shape[0] if G.ndim else 0), weight, directed)
    raise InputError(f"G must be {FORMS}, not a {type(G).__name__}.")


def _is_a(value: Any, module: str, *classes: str) -> bool:
    """Whoever has such a value has imported its module, so we need not."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))


def _of_networkx(graph: Graph, weight: str | None) -> Given:
    def convert() -> Network:
        network = from_networkx(graph, weight)
        if graph.is_multigraph() and weight is None:
            warn_of_repeats(graph.size(), network)
        return network

    has_weights = weight is not None and any(weight in link for *_, link in graph.edges(data=True))
    return Given(labels_of(graph), convert, has_weights)


def _of_igraph(graph: Any, weight: str | None) -> Given:
    """Nodes go by their attribute `name`, or else by their numbers."""
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(labels := labels_of(nodes)) < graph.vcount():
        raise InputError("Some nodes share a name. Delete the attribute name to go by numbers.")
    has_weights = weight in graph.es.attributes()

    def convert() -> Network:
        ends, weights = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T, None
        if has_weights:
            listed = [1 if value is None else value for value in graph.es[weight]]
            weights = checked_weights(listed, f"The link attribute {weight!r}")
        elif weight not in (None, WEIGHT):
            raise InputError(f"No link has the attribute {weight!r}.")
        elif weight is not None:
            weights = np.ones(graph.ecount())
        kind = {"directed": graph.is_directed(), "weights": weights}
        network = from_links([*labels.values()], *ends, **kind)
        if weight is None:
            warn_of_repeats(graph.ecount(), network)
        return network

    return Given(labels, convert, has_weights)


def _of_matrix(
    matrix: Any, nodes: Iterable[Node], weight: str | None, directed: bool | None
) -> Given:
    """Row u, column v is the link from u to v. By default it is directed unless it is symmetric."""
    from scipy.sparse import coo_array

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"A matrix must be square, and this has the shape {matrix.shape}. For a list of links, "
            'pass pandas.DataFrame(links, columns=["source", "target"]).'
        )
    if isinstance(matrix, np.ndarray):
        matrix = checked_weights(np.asarray(matrix).ravel(), "The matrix").reshape(matrix.shape)
    cells = coo_array(matrix, copy=True)
    cells.data = checked_weights(cells.data, "The matrix")
    cells.sum_duplicates()
    is_symmetric = not (abs(cells - cells.T) > ROUNDING * cells.maximum(cells.T)).nnz
    directed = not is_symmetric if directed is None else directed
    kept = (cells.data > 0) & ((cells.row <= cells.col) | directed | (not is_symmetric))
    labels, weights = labels_of(nodes), None if weight is None else cells.data[kept]
    links = [*labels.values()], cells.row[kept], cells.col[kept]
    return Given(labels, lambda: from_links(*links, directed=directed, weights=weights), True)


def _of_file(path: Any, weight: str | None, directed: bool | None, needs_times: bool) -> Given:
    """Its nodes are its labels, as text."""
    from mec_experiments.reading.file import checked_options, read_file

    if weight not in (None, WEIGHT):
        raise InputError(
            f'For a file, pass weight="weight". To name its column, use read_network(path, '
            f"weighted=True, columns=[source, target, {weight!r}])."
        )
    check(Path(path), InputPath, "G")
    options = {"directed": directed, "weighted": weight is not None, "temporal": needs_times}
    read = interruptibly(read_file, *checked_options(Path(path), options))
    labels = {label: label for label in read.network.labels.to_pylist()}
    return Given(labels, lambda: read.network, read.has_weights, read.unused_times)
