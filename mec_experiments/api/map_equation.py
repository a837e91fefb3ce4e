"""Map equation centrality, of single nodes and of sets."""

from collections.abc import Iterable
from typing import Unpack

from mec_experiments.api import conversion
from mec_experiments.api.centralities import centrality_with
from mec_experiments.api.given import NetworkLike, Node, ReadingAndWeighted, Weight, given
from mec_experiments.api.modules import Choice, Modules, analysis_of, entry_of
from mec_experiments.centralities.map_equation import set_score
from mec_experiments.config.view_keys import check_view
from mec_experiments.data.views import Direction
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads


def map_equation_centrality(
    G: NetworkLike,
    *,
    flow: Choice = "link_teleportation",
    partition: Modules | None = None,
    detector: Choice = "infomap",
    exit_flow: bool = False,
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Unpack[ReadingAndWeighted],
) -> dict[Node, float]:
    """The bits per step that a random walk's description saves when a node is silenced.

    For a node with the visit rate p in a module whose rates add up to P, that is -(P - p) log2((P -
    p) / P).

    Parameters
    ----------
    G : graph, matrix, DataFrame or path
        From networkx, igraph, SciPy, numpy or pandas. Results are keyed by its own nodes.
    flow : str or dict
        How the random walker moves: "link_teleportation", "node_teleportation", or keys such as
        ``{"like": "node_teleportation", "markov_time": 2}``.
    partition : sets of nodes, dict or array, optional
        The modules: as sets, as {node: module}, or as a module per node in the order of `G`.
        Without it, the `detector` finds them.
    detector : str or dict
        "infomap", "anneal", "louvain", "leiden", or keys such as ``{"like": "anneal", "rounds":
        20}``.
    exit_flow : bool
        Whether a module's codebook counts its exit rate, as in the paper's equation. Its published
        numbers leave it out.
    weight : str or None, optional
        The link attribute or column with the weights, or None for none. By default, any that is
        named as a weight.
    trials : int
        How many searches the detector takes the best of, if it has trials.
    seed : int
        For the search for modules.
    direction : "given", "reversed" or "ignored"
        How the links are seen, by the flow and the search for modules too.
    ignore_weights : bool
        See all links alike, even if `weight` is given.
    directed : bool, optional
        Whether links have a direction. By default, as `G` says.
    threads : int, optional
        The most cores to use; by default all. It changes no result.
    **reading
        How `G` is read, such as `reverse`, `weight_is` or `temporal`. docs/files.md has them all.

    Returns
    -------
    dict
        {node: bits}

    Notes
    -----
    The walker follows the direction of links, and chooses among them by weight. So on a directed
    network a score measures what arrives at a node. For spreaders, pass ``direction="reversed"``.

    Examples
    --------
    >>> import networkx as nx
    >>> scores = map_equation_centrality(nx.karate_club_graph())
    >>> max(scores, key=scores.get)
    33

    References
    ----------
    C. Blöcker, J. C. Nieves and M. Rosvall (2022). Map equation centrality: community-aware
    centrality based on the map equation. Applied Network Science 7, 56.
    """
    return centrality_with(locals(), "map_equation")


def map_equation_set_score(
    G: NetworkLike,
    nodes: Iterable[Node],
    *,
    flow: Choice = "link_teleportation",
    partition: Modules | None = None,
    detector: Choice = "infomap",
    exit_flow: bool = False,
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Unpack[ReadingAndWeighted],
) -> float:
    """The bits per step that are saved by silencing several nodes at once.

    Nodes of one module save less together than their scores add up to.

    Parameters
    ----------
    G : graph, matrix, DataFrame or path
        From networkx, igraph, SciPy, numpy or pandas. Results are keyed by its own nodes.
    nodes : iterable of nodes
        The set to score.
    flow : str or dict
        How the random walker moves: "link_teleportation", "node_teleportation", or keys such as
        ``{"like": "node_teleportation", "markov_time": 2}``.
    partition : sets of nodes, dict or array, optional
        The modules: as sets, as {node: module}, or as a module per node in the order of `G`.
        Without it, the `detector` finds them.
    detector : str or dict
        "infomap", "anneal", "louvain", "leiden", or keys such as ``{"like": "anneal", "rounds":
        20}``.
    exit_flow : bool
        Whether a module's codebook counts its exit rate, as in the paper's equation. Its published
        numbers leave it out.
    weight : str or None, optional
        The link attribute or column with the weights, or None for none. By default, any that is
        named as a weight.
    trials : int
        How many searches the detector takes the best of, if it has trials.
    seed : int
        For the search for modules.
    direction : "given", "reversed" or "ignored"
        How the links are seen, by the flow and the search for modules too.
    ignore_weights : bool
        See all links alike, even if `weight` is given.
    directed : bool, optional
        Whether links have a direction. By default, as `G` says.
    threads : int, optional
        The most cores to use; by default all. It changes no result.
    **reading
        How `G` is read, such as `reverse`, `weight_is` or `temporal`. docs/files.md has them all.

    Returns
    -------
    float
        Bits.

    Notes
    -----
    The walker follows the direction of links, and chooses among them by weight. So on a directed
    network a score measures what arrives at a node. For spreaders, pass ``direction="reversed"``.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)  # two triangles, joined by the link from 2 to 3
    >>> round(map_equation_set_score(G, [2, 3], partition=[{0, 1, 2}, {3, 4, 5}]), 3)
    0.461

    References
    ----------
    C. Blöcker, J. C. Nieves and M. Rosvall (2022). Map equation centrality: community-aware
    centrality based on the map equation. Applied Network Science 7, 56.
    """
    exit_flow = check(exit_flow, bool, "exit_flow")
    view = check_view(direction, ignore_weights)
    own = given(G, weight, directed, reading, entry_of("flows", flow).uses_times)
    analysis = analysis_of(own, flow, partition, trials, seed, detector, view)
    chosen = conversion.node_set(own, nodes, "nodes")
    with using_threads(threads):
        return set_score(analysis.value(analysis.codebooks), chosen, exit_flow=exit_flow)
