"""Small networks that need no download."""

import numpy as np

from mec_experiments.data.convert import from_networkx
from mec_experiments.data.network import Network, from_links
from mec_experiments.methods import OnDriver, method


@method(OnDriver())
def toy() -> Network:
    """The eight-node example of Blöcker, Nieves and Rosvall (2022)."""
    sources = np.array([1, 1, 1, 2, 3, 4, 5, 5, 5, 6])
    targets = np.array([2, 3, 4, 4, 4, 5, 6, 7, 8, 7])
    return from_links(np.arange(1, 9), sources - 1, targets - 1, directed=False)


@method(OnDriver())
def karate() -> Network:
    """Friendships in a karate club (Zachary 1977), unweighted."""
    import networkx as nx

    return from_networkx(nx.karate_club_graph())


@method(OnDriver())
def les_miserables() -> Network:
    """Characters who appear together in the novel (Knuth 1993), unweighted."""
    import networkx as nx

    return from_networkx(nx.les_miserables_graph())
