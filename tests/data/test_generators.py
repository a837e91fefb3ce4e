import networkx as nx
import numpy as np
import pytest

from mec_experiments.data.convert import from_networkx, to_networkx
from mec_experiments.data.lfr import lfr
from mec_experiments.data.rewiring import rewire
from mec_experiments.errors import InputError
from tests.graphs import awkward_graphs


def test_the_default_lfr_network_is_the_papers():
    dataset = lfr()
    network, modules = dataset.network, dataset.planted.modules
    assert (network.nodes, network.links, modules.max() + 1) == (1000, 6564, 7)


@pytest.mark.parametrize(
    "keys",
    [
        {"tau1": 2, "mu": 0.5, "min_degree": 10, "min_community": 10, "seed": 7},  # placing links
        {"min_community": 30, "max_community": 25, "max_degree": 25},  # drawing sizes
    ],
)
def test_an_lfr_generator_that_would_loop_for_ever_is_stopped(keys):
    with pytest.raises(InputError, match="does not converge"):
        lfr(nodes=100, **keys)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("fraction", [0, 0.1, 1])
def test_rewiring_keeps_degrees_and_moves_the_expected_share_of_links(directed, fraction):
    before = from_networkx(nx.gnm_random_graph(1000, 4000, seed=1, directed=directed))
    after = rewire(before, fraction=fraction, seed=1)
    assert np.array_equal(after.offsets, before.offsets)
    assert np.array_equal(after.degrees(), before.degrees())
    moved = nx.difference(to_networkx(after), to_networkx(before)).number_of_edges() / 4000
    assert moved == pytest.approx(1 - np.exp(-fraction), abs=0.02)


def test_a_network_that_allows_no_swap_is_refused():
    with pytest.raises(InputError, match="swaps could be made"):
        rewire(from_networkx(nx.complete_graph(5)), fraction=1, seed=1)


@awkward_graphs
def test_a_network_keeps_a_graphs_links_and_largest_component(graph):
    network, named = from_networkx(graph, "weight"), nx.relabel_nodes(graph, str)
    largest = max(nx.connected_components(named.to_undirected()), key=len)
    assert network.links == len(graph.edges)
    assert nx.utils.graphs_equal(to_networkx(network), named)
    assert nx.utils.graphs_equal(
        to_networkx(network.largest_component()), named.subgraph(largest).copy()
    )
