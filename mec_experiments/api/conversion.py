"""Between a user's nodes, rankings and partitions, and our arrays. All of it is checked here."""

import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import DiDegreeView

from mec_experiments.api.given import Given, NetworkLike, Node, Weight, given, warn
from mec_experiments.communities.given import from_memberships, memberships
from mec_experiments.communities.partition import Partition
from mec_experiments.config.weights import has_asked_weights, weights_asked_by
from mec_experiments.data.convert import WEIGHT, has_unused_parts
from mec_experiments.data.matching import find_nodes, in_node_order, match_nodes
from mec_experiments.errors import InputError, examples
from mec_experiments.evaluation.ranking import scores_from_order
from mec_experiments.methods import Floats, Ints
from mec_experiments.methods.parameters import Share, check
from mec_experiments.reading.item_names import NODE_HEADINGS
from mec_experiments.spreading.premises import check_direction


def given_for_spreading(
    G: NetworkLike,
    weight: Weight,
    directed: bool | None,
    reading: Mapping[str, Any],
    transmission: str | None = None,
    needs_times: bool = False,
) -> Given:
    """The network with any times. A transmission that needs weights asks for them."""
    reading = {**reading, **weights_asked_by({"transmission": transmission}, reading)}
    own = given(G, weight, directed, reading, needs_times, spreads=True)
    if own:
        check_direction(own.network)
        if own.network.weight_is == "probability":
            warn_of_sums(G, weight if isinstance(weight, str) else WEIGHT, "probability")
        if transmission == "uniform" and has_asked_weights(own.network):
            raise InputError("The transmission uniform ignores weights. Drop it, or the weights.")
    return own


def warn_of_sums(graph: NetworkLike, weight: str, meaning: str) -> None:
    """`read_network` sums repeated links, and what is derived from such a sum may be no length."""
    if isinstance(graph, nx.Graph) and has_unused_parts(graph, weight):
        warn(
            f"Some links were repeated in the file, and their {weight!r} is not the sum that was "
            f"read. It is taken as the {meaning} of one link. If it comes from that sum, convert "
            "the file's weights instead."
        )


def labels_in(G: Given, nodes: Iterable[Node], source: str) -> list[str]:
    labels = G.labels
    nodes = list(nodes)
    # To Python, True is the node 1.
    if any(isinstance(node, bool | np.bool_) for node in nodes) and not _has_truth_values(G):
        raise InputError(f"{source} must name nodes, but holds True and False.")
    if unknown := [node for node in nodes if node not in G]:
        message = f"{source} names nodes that the graph lacks: {examples(unknown)}."
        if str(unknown[0]) in G:
            message += f" Its nodes are text, as in {str(unknown[0])!r}."
        raise InputError(message)
    return [labels[node] for node in nodes]


def _has_truth_values(G: Given) -> bool:
    return any(isinstance(node, bool | np.bool_) for node in G)


def node_set(G: Given, nodes: Any, source: str) -> Ints:
    """The numbers of some nodes. One node may stand alone."""
    refuse_marks(nodes, source)
    if nodes in G or not _is_collection(nodes):
        nodes = [nodes]
    elif _is_series(nodes) and _may_mean_its_index(G, nodes):
        raise InputError(
            f"{source} is a Series whose index names nodes. Pass its .index for those, or its "
            ".tolist() for its values."
        )
    return find_nodes(G.network, labels_in(G, nodes, source), source)


def _may_mean_its_index(G: Given, series: Any) -> bool:
    """As `degrees.nlargest(5)` does. The rows of a table's column of nodes do not."""
    is_column_of_nodes = str(series.name).casefold() in NODE_HEADINGS
    if is_column_of_nodes or _counts_rows(series) or series.tolist() == series.index.tolist():
        return False
    return _all_nodes(G, series.index) and all(map(_is_number, series))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def refuse_marks(items: Any, source: str) -> None:
    """A dict stands for all its keys, which is not what one with True and False means."""
    if isinstance(items, Mapping) and any(
        isinstance(mark, bool | np.bool_) and not mark for mark in items.values()
    ):
        raise InputError(f"{source} is a dict with True and False. Pass those that are True alone.")


def refuse_row_numbers(values: Any, source: str) -> None:
    """A table's column goes by its index. Unless that was set, it numbers rows and not nodes."""
    is_column = _is_series(values) and values.name is not None
    if is_column and values.index.name is None and _counts_rows(values):
        raise InputError(
            f"{source} is a column whose index only counts the rows. If another column names the "
            "nodes, call set_index with it first. If row 0 is node 0, and so on, pass .to_dict()."
        )


def per_node(G: Given, values: Any, source: str) -> Any:
    refuse_row_numbers(values, source)
    labels = labels_in(G, (node for node, _ in values.items()), source)
    numbers = [as_number(value) for _, value in values.items()]
    if not np.isfinite(numbers).all():
        raise InputError(f"{source} holds values that are not finite numbers.")
    return in_node_order(G.network, labels, np.array(numbers, float), source)


def as_number(value: Any) -> float:
    return float(value) if isinstance(value, Real | Decimal | np.bool_) else np.nan


def scores_of(G: Given, ranking: Any) -> Floats:
    """Scores from {node: score}, or from nodes with the best first."""
    if isinstance(ranking, DiDegreeView):
        ranking = dict(ranking)
    is_floats = isinstance(ranking, np.ndarray) and ranking.dtype.kind == "f" and ranking.ndim == 1
    if is_floats and not _all_nodes(G, ranking):
        raise InputError("ranking is an array of scores. Pass dict(zip(G, scores)).")
    unordered = isinstance(ranking, set | frozenset)
    if unordered or not _is_collection(ranking) or getattr(ranking, "ndim", 1) != 1:
        raise InputError("ranking must be {node: score}, or a list of nodes with the best first.")
    if isinstance(ranking, Mapping) or (_is_series(ranking) and not _lists_nodes(G, ranking)):
        return np.asarray(per_node(G, ranking, "ranking"))
    order = match_nodes(G.network, labels_in(G, ranking, "ranking"), "ranking", complete=False)
    return scores_from_order(G.network.nodes, order)


def _lists_nodes(G: Given, series: Any) -> bool:
    """Whether a Series holds nodes, and not scores. Whole numbers can be both."""
    if not all(isinstance(cell, Real | Decimal) for cell in series):
        return series.dtype.kind not in "iuf"  # else it is a missing score
    if series.dtype.kind == "b" or not _all_nodes(G, series):
        return False
    if not _all_nodes(G, series.index):
        return True
    if series.dtype.kind == "f":
        return False
    if len(series) == len(G):
        raise InputError(
            "ranking is a Series whose values and index could both be the nodes. Pass its "
            ".tolist() for nodes with the best first, or its .to_dict() for scores."
        )
    return _counts_rows(series)


def _counts_rows(series: Any) -> bool:
    """Whether the index merely counts the rows, and so says nothing of nodes."""
    is_range = isinstance(series.index, sys.modules["pandas"].RangeIndex)
    return is_range and list(series.index) == list(range(len(series)))


def _all_nodes(G: Given, items: Any) -> bool:
    """Whether these are nodes of the graph, each once."""
    return all(item in G for item in items) and len(set(items)) == len(items)


def partition_of(G: Given, partition: Any) -> Partition:
    """From sets of nodes, from {node: module}, or from a module per node in the graph's order."""
    forms = "partition must be sets of nodes, {node: module}, or a module for each node in turn"
    if not _is_collection(partition) or hasattr(partition, "columns"):
        raise InputError(f"{forms}, and is a {type(partition).__name__}.")
    if not hasattr(partition, "items"):
        partition = list(partition)
        flat = not any(map(_is_collection, partition))
        if flat and len(partition) == len(G):
            partition = _in_graph_order(G, partition)
        elif not all(isinstance(group, Iterable) for group in partition):
            raise InputError(f"{forms}. It has {len(partition):,} items for {len(G):,} nodes.")
    refuse_row_numbers(partition, "partition")
    pairs = memberships(partition)
    labels = labels_in(G, (node for node, _ in pairs), "partition")
    modules = [module for _, module in pairs]
    return from_memberships(G.network, list(zip(labels, modules, strict=True)), "partition")


def _in_graph_order(G: Given, modules: list[Any]) -> dict[Node, Any]:
    positions = list(range(len(G)))
    if list(G) != positions and set(G) == set(positions):
        raise InputError(
            "partition could go by the nodes' numbers or by their order in the graph, which "
            "differ. Pass dict(enumerate(partition)) or dict(zip(G, partition))."
        )
    return dict(zip(G, modules, strict=True))


def _is_collection(value: Any) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) != 0
    )


def _is_series(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series)


def by_node(G: Given, values: Any) -> dict[Node, Any]:
    nodes = find_nodes(G.network, list(G.labels.values()), "The graph")
    return dict(zip(G, values[nodes].tolist(), strict=True))


def nodes_at(G: Given, numbers: Ints) -> list[Node]:
    nodes = {label: node for node, label in G.labels.items()}
    return [nodes[label] for label in G.network.labels.take(numbers).to_pylist()]


def thresholds_of(G: Given, threshold: Any) -> Floats:
    """One threshold for all nodes, or {node: threshold}."""
    if not hasattr(threshold, "items"):
        return np.full(G.network.nodes, check(threshold, Share, "threshold"), dtype=np.float64)
    thresholds: Floats = per_node(G, threshold, "threshold")
    check(thresholds, list[Share], "threshold")
    return thresholds


def values_of(G: Given, values: Any) -> Floats:
    """From {node: value}. It is NaN for a node that is left out, or has None or NaN."""
    import pandas as pd

    if not hasattr(values, "items") or hasattr(values, "columns"):
        raise InputError("values must map nodes to numbers.")
    refuse_row_numbers(values, "values")
    pairs = [(node, value) for node, value in values.items() if pd.isna(value) is not True]
    numbers = np.array([as_number(value) for _, value in pairs], dtype=np.float64)
    if np.isnan(numbers).any():
        node, value = pairs[int(np.isnan(numbers).argmax())]
        raise InputError(f"values must be numbers, but that of {node!r} is {value!r}.")
    nodes = find_nodes(G.network, labels_in(G, (node for node, _ in pairs), "values"), "values")
    if len(np.unique(nodes)) < len(nodes):
        raise InputError("values names some nodes more than once.")
    by_node = np.full(G.network.nodes, np.nan)
    by_node[nodes] = numbers
    return by_node


def as_list(values: Any) -> list[Any]:
    """Several values, or one alone."""
    return list(values) if _is_collection(values) else [values]


def time_zone_of(contacts: Any) -> Any:
    """That of a DataFrame's dates, if they have one."""
    kinds = getattr(contacts, "dtypes", ()) if hasattr(contacts, "columns") else ()
    return next((kind.tz for kind in kinds if getattr(kind, "tz", None)), None)
