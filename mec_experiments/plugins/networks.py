"""A network from any function that returns a networkx graph."""

from typing import Any

from mec_experiments.data.convert import WEIGHT, from_networkx
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import OnDriver, method
from mec_experiments.plugins.adapters import call_plugin
from mec_experiments.plugins.objects import FunctionObject


@method(OnDriver())
def generated(
    *,
    target: str,
    keywords: dict[str, Any],
    takes_seed: bool,
    held: FunctionObject | None = None,
    seed: int,
) -> Network:
    """It is made anew in each sweep, as a file is read anew. Its attribute `weight` counts."""
    import networkx as nx

    graph = call_plugin(held or target, takes_seed, seed, **keywords)
    if not isinstance(graph, nx.Graph):
        raise InputError(f"{target} must return a networkx graph, not a {type(graph).__name__}.")
    is_weighted = any(WEIGHT in link for *_, link in graph.edges(data=True))
    if not nx.number_of_edges(graph) - nx.number_of_selfloops(graph):
        raise InputError(f"The graph from {target} has no links.")
    return from_networkx(graph, WEIGHT if is_weighted else None)
