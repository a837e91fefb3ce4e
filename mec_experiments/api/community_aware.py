"""The other centralities of the paper that know the modules."""

from typing import Unpack

from mec_experiments.api.centralities import centrality_with
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, Reading, ReadingAndWeighted, Weight
from mec_experiments.api.modules import Choice, Modules
from mec_experiments.data.views import Direction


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
    **reading: Unpack[ReadingAndWeighted],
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
    **reading: Unpack[Reading],
) -> dict[Node, float]:
    """How far a node is a hub in its module and a bridge to others.

    That is its module's size times its neighbours inside, plus the number of other modules that it
    reaches times its neighbours outside.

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
    **reading: Unpack[Reading],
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
