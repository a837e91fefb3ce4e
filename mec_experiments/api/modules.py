"""The modules of a user's graph: given, or found by a detector under a flow."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from mec_experiments.api.analysis import Analysis
from mec_experiments.api.conversion import by_node, node_set, partition_of
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import Given, NetworkLike, Node, Weight, given
from mec_experiments.api.logs import Log, cascades_on
from mec_experiments.config.centrality_keys import check_view
from mec_experiments.config.entries import Entry, builtin_entry
from mec_experiments.config.origins import check_modules_follow_origins, default_flow
from mec_experiments.data.views import Direction, View
from mec_experiments.errors import InputError
from mec_experiments.methods import Ints
from mec_experiments.methods.parameters import Seed, check
from mec_experiments.methods.threads import using_threads

Choice = str | Mapping[str, Any]
Modules = Mapping[Node, Hashable] | Iterable[Iterable[Node]]


@with_shared_parameters
def find_modules(
    G: NetworkLike,
    *,
    detector: Choice = "infomap",
    flow: Choice | None = None,
    origins: Iterable[Node] | None = None,
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, int]:
    """Divide the nodes into modules.

    Returns
    -------
    dict
        {node: module}, numbered from 1 by falling size. It can be passed on as `partition`.

    Notes
    -----
    Infomap and anneal minimise the map equation under the `flow`, and follow directions. Louvain
    and Leiden maximise modularity, and Louvain ignores directions. All use weights.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)  # two triangles, joined by the link from 2 to 3
    >>> find_modules(G)
    {0: 1, 1: 1, 2: 1, 3: 2, 4: 2, 5: 2}

    References
    ----------
    M. Rosvall and C. T. Bergstrom (2008). Maps of random walks on complex networks reveal community
    structure. PNAS 105, 1118.
    """
    flow = flow_or_default(flow, origins)
    view = check_view(direction, ignore_weights)
    own = given(G, weight, directed, reading, entry_of("flows", flow).uses_times)
    analysis = analysis_of(own, flow, None, trials, seed, detector, view, origins)
    with using_threads(threads):
        return by_node(own, analysis.value(analysis.partition).modules + 1)


def analysis_of(
    G: Given,
    flow: Choice,
    partition: Modules | None,
    trials: int,
    seed: int,
    detector: Choice,
    view: View,
    origins: Iterable[Node] | None,
    cascades: Log | None = None,
) -> Analysis:
    network, seed = G.network, check(seed, Seed, "seed")
    modules = _detector(detector, trials) if partition is None else partition_of(G, partition)
    walk, nodes = entry_of("flows", flow), None
    if origins is not None:
        check_modules_follow_origins(walk, modules if isinstance(modules, Entry) else None)
        nodes = _origins_in(G, origins)
    log = None if cascades is None else cascades_on(G, cascades)
    return Analysis(network, walk, modules, seed, "network", view, origins=nodes, cascades=log)


def flow_or_default(flow: Choice | None, origins: Iterable[Node] | None) -> Choice:
    return default_flow(origins is not None) if flow is None else flow


def _origins_in(G: Given, origins: Iterable[Node]) -> Ints:
    if isinstance(origins, Mapping):
        raise InputError("origins all count alike, so pass a list of nodes and not a dict.")
    nodes = node_set(G, origins, "origins")
    if not len(nodes):
        raise InputError("origins must name at least one node.")
    return nodes


def _detector(choice: Choice, trials: int) -> Entry:
    entry = entry_of("detectors", choice)
    if "trials" in entry.arguments:
        return entry_of("detectors", choice, trials=trials)
    if "rounds" in entry.arguments and trials != 10:
        raise InputError('anneal has no trials. Pass detector={"like": "anneal", "rounds": 20}.')
    return entry


def entry_of(axis: str, choice: Choice, **defaults: Any) -> Entry:
    if not isinstance(choice, str | Mapping):
        argument = axis.removesuffix("s")
        raise InputError(f"{argument} must be a name or a dict of keys, not {choice!r:.60}.")
    keys = {"like": choice} if isinstance(choice, str) else dict(choice)
    if "like" not in keys:
        raise InputError(f'{axis}: {keys} needs "like", with the name of the entry to start from.')
    return builtin_entry(
        axis, str(keys.pop("like")), **(defaults | check(keys, dict[str, Any], axis))
    )
