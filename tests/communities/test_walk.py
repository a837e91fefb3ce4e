"""Our own flows and codelengths against Infomap's."""

import networkx as nx
import numpy as np
import pytest

from mec_experiments.communities.codebooks import codebooks, infomap_codebooks, visit_rates
from mec_experiments.communities.partition import Partition
from mec_experiments.communities.walk import obstacle
from mec_experiments.data.convert import from_networkx
from tests.graphs import PAPER, awkward_graphs, flow, mirrored, some_partition

OPTIONS = [
    {},
    {"markov_time": 2.5},
    {"no_self_links": True},
    {"flow_model": "undirected", "recorded_teleportation": False},
    {"flow_model": "directed", "teleportation_probability": 0.01},
    {"flow_model": "directed", "to_nodes": True, "recorded_teleportation": False},
    {"flow_model": "directed", "to_nodes": False, "recorded_teleportation": True},
]
both_flows = pytest.mark.parametrize("name", ["link_teleportation", "node_teleportation"])


def assert_as_infomap(network, walk, partition):
    assert obstacle(network, walk) is None
    ours, theirs = (own(network, walk, partition) for own in (codebooks, infomap_codebooks))
    for key in ("rates", "exit_rates", "codelength"):
        assert getattr(ours, key) == pytest.approx(getattr(theirs, key), rel=0, abs=1e-10), key


@awkward_graphs
@both_flows
def test_rates_and_codelengths_are_infomaps(graph, name):
    for options in OPTIONS:
        for weight in (None, "weight"):
            network = from_networkx(graph, weight)
            assert_as_infomap(network, flow(name, **options), some_partition(graph))


@both_flows
@pytest.mark.parametrize("scale", [1e-300, 1e300])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_they_are_on_stars_paths_and_rings_with_extreme_weights(name, scale, kind):
    for build in (nx.star_graph, nx.path_graph, nx.cycle_graph):
        graph = kind(build(40).edges)
        for index, link in enumerate(graph.edges):
            graph.edges[link]["weight"] = scale * 10.0 ** (index % 7 - 3)
        assert_as_infomap(from_networkx(graph, "weight"), flow(name), some_partition(graph))


@both_flows
@pytest.mark.parametrize("network", [*PAPER[:5], "google"])
def test_they_are_on_the_papers_networks(reference, network, name):
    network = mirrored(reference, network)
    assert_as_infomap(network, flow(name), Partition(np.arange(network.nodes) % 9))


@pytest.mark.parametrize("options", [{}, {"flow_model": "rawdir"}])
def test_no_self_links_takes_self_loops_out_of_the_flow(options):
    ring = nx.cycle_graph(4, nx.DiGraph)
    ring.add_edge(0, 0)
    rates = visit_rates(from_networkx(ring), flow(no_self_links=True, **options))
    assert rates == pytest.approx([0.25] * 4)


def test_a_plain_walk_is_not_loaded_into_infomap(monkeypatch):
    monkeypatch.delattr("infomap.Network")
    assert visit_rates(from_networkx(nx.path_graph(3)), flow()) == pytest.approx([0.25, 0.5, 0.25])
