"""Map equation centrality, and the other centralities of the paper that know the modules."""

from collections.abc import Iterable
from typing import Any

from mec_experiments.api import conversion
from mec_experiments.api.centralities import centrality_with
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, Weight, given
from mec_experiments.api.modules import Choice, Modules, analysis_of, entry_of, flow_or_default
from mec_experiments.centralities.map_equation import set_score
from mec_experiments.config.centrality_keys import check_view
from mec_experiments.data.views import Direction
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads


@with_shared_parameters
def map_equation_centrality(
    G: NetworkLike,
    *,
    flow: Choice | None = None,
    origins: Iterable[Node] | None = None,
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
    **reading: Any,
) -> dict[Node, float]:
    """The bits per step that a random walk's description saves when a node is silenced.

    For a node with the visit rate p in a module whose rates add up to P, that is -(P - p) log2((P -
    p) / P).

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


@with_shared_parameters
def map_equation_set_score(
    G: NetworkLike,
    nodes: Iterable[Node],
    *,
    flow: Choice | None = None,
    origins: Iterable[Node] | None = None,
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
    **reading: Any,
) -> float:
    """The bits per step that are saved by silencing several nodes at once.

    Nodes of one module save less together than their scores add up to.

    Parameters
    ----------
    nodes : iterable of nodes
        The set to score.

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
    flow = flow_or_default(flow, origins)
    view = check_view(direction, ignore_weights)
    own = given(G, weight, directed, reading, entry_of("flows", flow).uses_times)
    analysis = analysis_of(own, flow, partition, trials, seed, detector, view, origins)
    chosen = conversion.node_set(own, nodes, "nodes")
    with using_threads(threads):
        return set_score(analysis.value(analysis.codebooks), chosen, exit_flow=exit_flow)


@with_shared_parameters
def modularity_vitality(
    G: NetworkLike,
    *,
    flow: Choice = "link_teleportation",
    partition: Modules | None = None,
    detector: Choice = "infomap",
    signed: bool = False,
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """How much modularity changes when a node is deleted.

    That is |Q(G, M) - Q(G - u, M - u)| for the modules M.

    Parameters
    ----------
    signed : bool
        Keep the sign, which is positive for hubs of a module and negative for bridges.

    Returns
    -------
    dict
        {node: score}

    Notes
    -----
    Q is networkx's modularity, in its directed form on a directed network and with weights if they
    are given.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)  # two triangles, joined by the link from 2 to 3
    >>> round(modularity_vitality(G, partition=[{0, 1, 2}, {3, 4, 5}])[0], 3)
    0.137

    References
    ----------
    T. Magelinski, M. Bartulovic and K. M. Carley (2021). Measuring node contribution to community
    structure with modularity vitality. IEEE Transactions on Network Science and Engineering 8, 707.
    """
    return centrality_with(locals(), "modularity_vitality")


@with_shared_parameters
def community_hub_bridge(
    G: NetworkLike,
    *,
    normalised: bool = False,
    flow: Choice = "link_teleportation",
    partition: Modules | None = None,
    detector: Choice = "infomap",
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    weighted: bool | None = None,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """How far a node is a hub in its module and a bridge to others.

    That is its module's size times its neighbours inside, plus the number of other modules that it
    reaches times its neighbours outside.

    Parameters
    ----------
    normalised : bool
        Take each of the four as a share, and count the node's own module among those that it
        reaches, as the code of Rajeh et al. (2021) does.

    Returns
    -------
    dict
        {node: score}

    Notes
    -----
    On a directed network, neighbours are out-neighbours. Without `weighted`, weights only shape
    the modules that are found, and a warning says so.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)  # two triangles, joined by the link from 2 to 3
    >>> community_hub_bridge(G, partition=[{0, 1, 2}, {3, 4, 5}])[2]
    7.0

    References
    ----------
    Z. Ghalmane, M. El Hassouni and H. Cherifi (2019). Immunization of networks with non-overlapping
    community structure. Social Network Analysis and Mining 9, 45.
    """
    return centrality_with(locals(), "community_hub_bridge")


@with_shared_parameters
def community_based_centrality(
    G: NetworkLike,
    *,
    flow: Choice = "link_teleportation",
    partition: Modules | None = None,
    detector: Choice = "infomap",
    weight: Weight = ...,
    trials: int = 10,
    seed: int = 42,
    direction: Direction = "given",
    ignore_weights: bool = False,
    weighted: bool | None = None,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """A node's neighbours, each counted by its module's share of all nodes.

    Returns
    -------
    dict
        {node: score}

    Notes
    -----
    On a directed network, neighbours are out-neighbours. Without `weighted`, weights only shape
    the modules that are found, and a warning says so.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)  # two triangles, joined by the link from 2 to 3
    >>> community_based_centrality(G, partition=[{0, 1, 2}, {3, 4, 5}])[2]
    1.5

    References
    ----------
    Z. Zhao, X. Wang, W. Zhang and Z. Zhu (2015). A community-based approach to identifying
    influential spreaders. Entropy 17, 2228.
    """
    return centrality_with(locals(), "community_based")
