"""Map equation centrality, of single nodes and of sets."""

from collections.abc import Iterable
from typing import Unpack

from mec_experiments.api import conversion
from mec_experiments.api.centralities import centrality_with
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, ReadingAndWeighted, Weight, given
from mec_experiments.api.modules import Choice, Modules, analysis_of, entry_of
from mec_experiments.centralities.map_equation import set_score
from mec_experiments.config.centrality_keys import check_view
from mec_experiments.data.views import Direction
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads


@with_shared_parameters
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
    view = check_view(direction, ignore_weights)
    own = given(G, weight, directed, reading, entry_of("flows", flow).uses_times)
    analysis = analysis_of(own, flow, partition, trials, seed, detector, view)
    chosen = conversion.node_set(own, nodes, "nodes")
    with using_threads(threads):
        return set_score(analysis.value(analysis.codebooks), chosen, exit_flow=exit_flow)
