"""The border. Every function's first argument becomes a `Network` here, whatever form it has."""

import inspect
import sys
import warnings
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from types import EllipsisType
from typing import Any

import networkx as nx
import numpy as np

from mec_experiments.api.graphs import links_of_igraph, links_of_matrix, links_of_networkx
from mec_experiments.api.tables import as_matrix, links_of_table, stated_by
from mec_experiments.data.convert import ROLES, SUMMED, WEIGHT, ZERO_LINK
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import InputPath, check
from mec_experiments.reading.building import network_of, oriented, with_structure
from mec_experiments.reading.file import READING_OPTIONS, checked_options, read_file
from mec_experiments.reading.links import Options

Node = Any
# A networkx or igraph graph, a SciPy or numpy matrix, a DataFrame of links or contacts, or a path.
NetworkLike = Any
# The name of a link attribute or column, None for no weights, or ... for any that is named as one.
Weight = str | EllipsisType | None
FORMS = "a networkx or igraph graph, a matrix, a DataFrame of links or a path"
# The reading options that the functions take by keyword. Each has `directed` as a parameter.
READING_KEYS = frozenset(READING_OPTIONS) - {"directed"}


@dataclass(frozen=True, eq=False)
class Given:
    """A user's network. It holds their own nodes, in their order, each with its label."""

    labels: dict[Node, str]
    converted: Network | None = None

    @property
    def network(self) -> Network:
        if self.converted is None:
            raise InputError("The graph has no nodes.")
        return self.converted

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
    G: NetworkLike,
    weight: Weight,
    directed: bool | None,
    reading: Mapping[str, Any],
    needs_times: bool = False,
    spreads: bool = False,
) -> Given:
    """Whatever `spreads` gets any times that the links have."""
    options = _options(weight, {"directed": directed, **reading}, needs_times)
    if isinstance(G, str | PathLike):
        path = str(check(Path(G), InputPath, "G"))
        network = interruptibly(read_file, path, options, spreads).network
        return Given({label: label for label in network.labels.to_pylist()}, network)
    # In a graph, "weight" is an attribute's name like any other.
    by_attribute = (
        replace(options, weight=WEIGHT) if options.weighted and weight == WEIGHT else options
    )
    is_table = _is_a(G, "pandas", "DataFrame")
    if is_table and (matrix := as_matrix(G, options)):
        name, (labels, links) = "The matrix", links_of_matrix(*matrix)
    elif is_table:
        name, options = "The table", stated_by(G, options)
        labels, links = links_of_table(G, options)
    elif isinstance(G, np.ndarray) or _is_a(G, "scipy.sparse", "sparray", "spmatrix"):
        name, (labels, links) = "The matrix", links_of_matrix(G, range(G.shape[0] if G.ndim else 0))
    elif isinstance(G, nx.Graph):
        name, (labels, links) = "The graph", links_of_networkx(G, by_attribute)
    elif _is_a(G, "igraph", "Graph"):
        name, (labels, links) = "The graph", links_of_igraph(G, by_attribute)
    else:
        raise InputError(f"G must be {FORMS}, not a {type(G).__name__}.")
    if not labels:
        return Given({})
    if spreads and isinstance(G, nx.Graph) and SUMMED in G.graph and options.temporal is not False:
        raise InputError(
            f"The graph sums the contacts of {G.graph[SUMMED]}, so things would spread backwards "
            "in time. Pass that file or read_contacts(path), or set temporal=False."
        )
    links = oriented(links, options, name)
    network = network_of(links, options, name, spreads)
    is_plain = network.weights is None and links.weights is None and links.moments is None
    if is_plain and (repeats := len(links.sources) - network.links):
        warn(
            f"Repeated links were merged: {repeats:,} of {len(links.sources):,}. With "
            "weighted=True they add up, as they do in networkx's degree."
        )
    if isinstance(G, nx.Graph):
        network = _with_what_was_read(network, G.graph, options)
    network = with_structure(network, links, options)
    if network.nodes < len(labels):
        kept = set(network.labels.to_pylist())
        labels = {node: label for node, label in labels.items() if label in kept}
    return Given(labels, network)


def warn(message: str) -> None:
    """A warning that points to the user's own line, however deep we are."""
    package = str(Path(__file__).parents[1])
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def _options(weight: Weight, keys: dict[str, Any], needs_times: bool) -> Options:
    """Naming a `weight` asks for weights, and "weight" stands for whichever column has them."""
    if not isinstance(weight, Hashable) or callable(weight):
        raise InputError(f"weight must name a link attribute, and is a {type(weight).__name__}.")
    if weight is None or (weight is not ... and keys.get("weighted") is None):
        keys["weighted"] = weight is not None
    if needs_times and keys.get("temporal") is None:
        keys["temporal"] = True
    options = checked_options(Path(), keys)[1]
    is_named = options.weighted and weight not in (None, ..., WEIGHT)
    return replace(options, weight=weight) if is_named else options  # type: ignore[arg-type]


def _with_what_was_read(network: Network, facts: dict[str, Any], options: Options) -> Network:
    """`read_network` leaves in a graph what its links alone do not tell."""
    if network.directed and options.reverse is None:
        network = replace(network, unsettled_roles=facts.get(ROLES))
    if network.weights is not None and not options.weight and ZERO_LINK in facts:
        network = replace(network, zero_link=str(facts[ZERO_LINK]))
        if network.weight_is == "length":
            network.refuse_length_0()
    return network


def _is_a(value: Any, module: str, *classes: str) -> bool:
    """Whoever has such a value has imported its module, so we need not."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))
