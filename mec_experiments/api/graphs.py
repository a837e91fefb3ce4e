"""The links of a graph or a matrix, in the form in which a file's are read."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from mec_experiments.api.tables import Nodes, cells_of
from mec_experiments.data.convert import (
    MODE,
    MODE_IN,
    WEIGHT,
    WEIGHT_IS,
    labels_of,
    links_of,
    listed_weights,
)
from mec_experiments.data.labels import as_labels
from mec_experiments.data.structure import Structure
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Floats
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import times_in
from mec_experiments.reading.tables.weights import offering_no_weights, weight_among

ROUNDING = 1e-12  # numpy's correlation matrices are symmetric only up to this


def links_of_networkx(graph: Any, options: Options) -> tuple[Nodes, Links]:
    labels, (sources, targets, attributes) = labels_of(graph), links_of(graph)
    links = Links(as_labels([*labels.values()]), sources, targets, graph.is_directed())
    links = replace(links, structure=_modes_of(graph, options))
    samples = {key: value for link in filter(None, attributes) for key, value in link.items()}
    weight, time = _weight_and_time(samples, options)
    if time is not None:
        links = _with_times(links, [link.get(time) for link in attributes], options)
    if weight is None:
        return labels, links
    with offering_no_weights():
        rows, weights = listed_weights(graph, attributes, weight)
    stated = graph.graph.get(WEIGHT_IS) if weight == WEIGHT else None
    meaning = stated if stated in headings.WEIGHTS.values() else None
    meaning = meaning or headings.weight_is(str(weight))
    return labels, replace(links.rows(rows), weights=weights, weight_is=meaning)


def _modes_of(graph: Any, options: Options) -> Structure | None:
    """networkx's generators mark modes unasked, so those count only if read or asked for."""
    if not (MODE_IN in graph.graph if options.two_mode is None else options.two_mode):
        return None
    modes = dict(graph.nodes(data=MODE))
    unmarked = [node for node, mode in modes.items() if mode not in (0, 1)]
    if len(unmarked) == len(modes):
        return None
    if unmarked:
        raise InputError(
            f"The graph has two modes, but the attribute {MODE} is not 0 or 1 for "
            f"{examples(unmarked)}. Set it, or set {spelled('two_mode', False)}."
        )
    return Structure(second=np.array([*modes.values()], dtype=np.bool_))


def links_of_igraph(graph: Any, options: Options) -> tuple[Nodes, Links]:
    """Nodes go by their attribute `name`, or else by their numbers."""
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(labels := labels_of(nodes)) < graph.vcount():
        raise InputError("Some nodes share a name. Delete the attribute name to go by numbers.")
    sources, targets = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    links = Links(as_labels([*labels.values()]), sources, targets, graph.is_directed())
    weight, time = _weight_and_time(graph.es[0].attributes() if graph.ecount() else {}, options)
    if time is not None:
        links = _with_times(links, graph.es[time], options)
    if weight is None:
        return labels, links
    listed = [1 if value is None else value for value in graph.es[weight]]
    with offering_no_weights():
        weights = _checked_weights(listed, f"The link attribute {weight!r}")
    return labels, replace(links, weights=weights, weight_is=headings.weight_is(weight))


def links_of_matrix(matrix: Any, nodes: Iterable[Any]) -> tuple[Nodes, Links]:
    """Row u, column v is the link from u to v. It is directed unless it is symmetric."""
    from scipy.sparse import coo_array

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"A matrix must be square, and this has the shape {matrix.shape}. For a list of links, "
            'pass pandas.DataFrame(links, columns=["source", "target"]).'
        )
    if isinstance(matrix, np.ndarray):
        unmasked = np.asarray(np.ma.filled(matrix, 0))
        matrix = _checked_weights(unmasked.ravel(), "The matrix").reshape(matrix.shape)
    cells = coo_array(matrix, copy=True)
    cells.data = _checked_weights(cells.data, "The matrix")
    cells.sum_duplicates()
    directed = bool((abs(cells - cells.T) > ROUNDING * cells.maximum(cells.T)).nnz)
    kept, labels = (cells.data > 0) & ((cells.row <= cells.col) | directed), labels_of(nodes)
    ends = cells.row[kept], cells.col[kept]
    return labels, Links(as_labels([*labels.values()]), *ends, directed, weights=cells.data[kept])


def _weight_and_time(attributes: dict[Any, Any], options: Options) -> tuple[str | None, str | None]:
    """The attributes with the links' weights and times, of those that come with a sample value."""
    for named in (options.weight_column, options.time):
        if named not in (None, WEIGHT, *attributes):  # as in networkx, the usual name may be absent
            raise InputError(f"No link has the attribute {named!r}.")
    names = sorted(name for name in attributes if isinstance(name, str))
    numeric = [name for name in names if isinstance(attributes[name], Real)]
    weight = weight_among(names, numeric, options, "The graph")
    times = [names[place] for place in headings.find(names, headings.CONTACT_TIMES)]
    time = options.time or next(iter(times), None)
    weight = weight if weight in attributes else None
    return weight, None if options.temporal is False else time


def _with_times(links: Links, values: list[Any], options: Options) -> Links:
    import pandas as pd

    table = Table(
        "The graph", [cells_of(pd.Series(values, name="time"))], lambda row: row + 1, unit="link"
    )
    return replace(links, moments=table.text(0), read_times=lambda: times_in(table, [0], options))


def _checked_weights(values: Any, source: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("some are complex")
        weights = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{source} must hold numbers: {error}") from None
    if len(bad := weights[~(np.isfinite(weights) & (weights >= 0))]):
        listed = examples(bad[:100].tolist(), 3)
        raise InputError(f"{source} must hold finite numbers that are not negative: {listed}.")
    return weights
