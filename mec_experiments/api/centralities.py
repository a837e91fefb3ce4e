"""Centralities of a user's network. Results are keyed by the graph's own nodes."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from mec_experiments.api.analysis import check_log, fitted_to
from mec_experiments.api.conversion import by_node, warn_of_sums
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import READING_KEYS, NetworkLike, Node, Weight, given, warn
from mec_experiments.api.logs import Log
from mec_experiments.api.modules import Choice, Modules, analysis_of, entry_of, flow_or_default
from mec_experiments.config.centrality_keys import takes, takes_any_key
from mec_experiments.config.entries import builtin_entry, function_of, make_entry, untrained
from mec_experiments.config.origins import check_centrality_follows_origins
from mec_experiments.config.weights import WEIGHT_PARAMETERS, plugin_warning
from mec_experiments.data.convert import WEIGHT
from mec_experiments.data.network import WeightIs
from mec_experiments.data.views import Direction
from mec_experiments.errors import InputError
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads
from mec_experiments.plugins.objects import FunctionObject


@with_shared_parameters
def centrality(
    G: NetworkLike,
    name: str | Callable[..., Any],
    *,
    flow: Choice | None = None,
    origins: Iterable[Node] | None = None,
    cascades: Log | None = None,
    partition: Modules | None = None,
    detector: Choice = "infomap",
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **options: Any,
) -> dict[Node, float]:
    """Score the nodes by any centrality that a sweep knows.

    Parameters
    ----------
    name : str or function
        Such as "pagerank" or "k_core". Or a function of your own, as an object or as
        "module.function". It gets a networkx graph whose nodes are the labels, as text.
    **options
        The measure's own keys, such as ``teleportation=0.3`` or ``weighted=True``, and two that
        all take. ``direction`` is "given", "reversed" or "ignored", and ``ignore_weights=True``
        sees all links alike. The flow and the search for modules follow them. The options of
        `read_network`, such as `reverse` or `weight_is`, say how `G` is read.

    Returns
    -------
    dict
        {node: score}

    Notes
    -----
    Each measure treats directions and weights in its own way, which docs/reference.md lists.
    If you name a `weight`, a measure takes its weighted form, and one without any is
    refused. One that needs no modules ignores `flow`, `partition`, `detector` and `trials`.
    PageRank and map equation centrality take `origins`, and then measure what is near those.
    A function with a parameter `weight`, as networkx's have, is told of the one that you name.

    On a directed network, PageRank, Katz, eigenvector, closeness and map equation centrality
    measure what arrives at a node. For spreaders, pass ``direction="reversed"``.

    Examples
    --------
    >>> import networkx as nx
    >>> centrality(nx.path_graph(3), "harmonic")
    {0: 1.5, 1: 2.0, 2: 1.5}
    """
    target: Any = FunctionObject(name) if callable(name) else check(name, str, "name")
    is_plugin = callable(name) or "." in target
    function = name if callable(name) else function_of("centralities", name)
    reading = _taken_from(options, function, is_plugin)
    if is_plugin:
        weight, options = _plugins_weight(weight, options)
        # A plug-in that has a parameter of one of these names gets the argument.
        if directed is not None and takes(function, "directed"):
            options["directed"] = directed
            directed = None if hasattr(G, "is_directed") else directed
        if threads is not None and takes(function, "threads"):
            options["threads"], threads = threads, None
        if origins is not None and (takes(function, "origins") or takes_any_key(function)):
            options["origins"], origins = origins, None
        label = target if isinstance(target, str) else target.target
        entry = untrained(make_entry("centralities", label, {"_target_": target} | options))
    else:
        entry = builtin_entry("centralities", target, **options)
    if origins is not None:
        check_centrality_follows_origins(entry)
    check_log(entry, cascades is not None)
    flow = flow_or_default(flow, origins)
    needs_times = entry.uses_times or entry_of("flows", flow).uses_times
    if not (own := given(G, weight, directed, reading, needs_times, spreads=entry.spreads)):
        return {}
    entry = fitted_to(own.network, entry)
    if message := plugin_warning(entry, own.network):
        warn(message)
    analysis = analysis_of(
        own, flow, partition, trials, seed, detector, entry.view, origins, cascades
    )
    with using_threads(threads):
        return by_node(own, analysis.value(analysis.scores(entry)))


def centrality_with(arguments: dict[str, Any], name: str) -> dict[Node, float]:
    """For a function that hands on all its `arguments`, with its `reading` options."""
    own = {key: value for key, value in arguments.items() if key != "reading"}
    return centrality(**own, **arguments["reading"], name=name)


def _taken_from(options: dict[str, Any], function: Any, is_plugin: bool) -> dict[str, Any]:
    """Take the reading options out of a measure's. It keeps those that it has a parameter for.

    What one of ours is told of weights holds for the network too.
    """
    ours = [key for key in options if key in READING_KEYS and not takes(function, key)]
    reading = {key: options.pop(key) for key in ours}
    if not is_plugin:
        reading |= {key: options[key] for key in ("weighted", "weight_is") if key in options}
        if "weight_is" in options:  # to a path, a probability is a strength
            is_length = check(options["weight_is"], WeightIs | None, "weight_is") == "length"
            options["weight_is"] = options["weight_is"] and ("length" if is_length else "strength")
    return reading


@with_shared_parameters
def degree_centrality(
    G: NetworkLike,
    *,
    weight: Weight = None,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """A node's degree over N - 1, as in networkx.

    Parameters
    ----------
    weight : str, optional
        The link attribute that holds weights. Without it, all links count alike.

    Returns
    -------
    dict
        {node: score}

    Notes
    -----
    On a directed network, degree is in plus out. With weights, it is their sum. An undirected
    self-loop counts twice.

    Examples
    --------
    >>> import networkx as nx
    >>> degree_centrality(nx.path_graph(3))
    {0: 0.5, 1: 1.0, 2: 0.5}

    References
    ----------
    L. C. Freeman (1978). Centrality in social networks: conceptual clarification. Social Networks
    1, 215.
    """
    weight = _unless_spoken_of(weight, reading)
    return centrality_with(locals(), "degree")


@with_shared_parameters
def betweenness_centrality(
    G: NetworkLike,
    *,
    sources: int | None = None,
    weight: str | None = None,
    weight_is: Literal["length", "strength"] | None = None,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """The share of the shortest paths between other nodes that pass through a node.

    Parameters
    ----------
    sources : int, optional
        Estimate it from the paths that start at this many random nodes.
    weight : str, optional
        The link attribute that holds weights. Without it, all links count alike.
    weight_is : "length" or "strength", optional
        What a `weight` means, unless its name says so. A strength's inverse is the length.
    seed : int
        For the sample of `sources`.

    Returns
    -------
    dict
        {node: score}, normalised as in networkx.

    Notes
    -----
    Paths follow the direction of links. Of a repeated link's lengths the shortest counts, and a
    length of 0 is refused.

    Examples
    --------
    >>> import networkx as nx
    >>> betweenness_centrality(nx.path_graph(3))
    {0: 0.0, 1: 1.0, 2: 0.0}

    References
    ----------
    U. Brandes (2001). A faster algorithm for betweenness centrality. Journal of Mathematical
    Sociology 25, 163.
    """
    options: dict[str, Any] = {"sources": sources, "sources_seed": seed, "weight_is": weight_is}
    options |= {"direction": direction, "ignore_weights": ignore_weights, **reading}
    scores = centrality(
        G,
        "betweenness",
        weight=_unless_spoken_of(weight, options),
        directed=directed,
        threads=threads,
        **options,
    )
    if weight is not None and weight_is == "length" and not ignore_weights:
        warn_of_sums(G, weight, "length")
    return scores


def _unless_spoken_of(weight: Weight, options: Mapping[str, Any]) -> Weight:
    """networkx's default is no weights. An option that speaks of them overrides that."""
    is_spoken_of = any(options.get(key) is not None for key in ("weighted", "weight_is"))
    return ... if weight is None and is_spoken_of else weight


def _plugins_weight(weight: Any, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """A plug-in's graph has one attribute, "weight". An option such as `distance` may choose it."""
    for key in WEIGHT_PARAMETERS:
        if isinstance(attribute := options.get(key), str):
            if weight not in (None, ..., attribute) and attribute != WEIGHT:
                raise InputError(
                    f"weight and {key} name different attributes. Only one can be used."
                )
            weight, options = (
                attribute if weight in (None, ...) else weight,
                options | {key: WEIGHT},
            )
    return weight, options
