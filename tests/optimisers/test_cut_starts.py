from itertools import islice

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.fragmentation.cuts.search import _problem
from mec_experiments.problems.fragmentation.cuts.starts import first_cuts


def two_fields(seed, topics=10, size=100, bridges=100):
    """Two fields with dense topics, and one end of each of the few links between the fields."""
    random, members = np.random.default_rng(seed), topics * size
    graph = nx.empty_graph(2 * members)
    for first in range(0, 2 * members, size):
        graph.add_edges_from((first + random.integers(size, size=(6 * size, 2))).tolist())
    for first in (0, members):
        graph.add_edges_from((first + random.integers(members, size=(members, 2))).tolist())
    ends = [random.choice(members, bridges, replace=False) for _ in range(2)]
    graph.add_edges_from(zip(ends[0].tolist(), (members + ends[1]).tolist(), strict=True))
    return graph, ends[0].tolist()


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_cut_is_found_that_is_far_coarser_than_the_modules(seed):
    graph, planted = two_fields(seed)
    rest = graph.subgraph(set(graph) - set(planted))
    pairs = sum(len(part) * (len(part) - 1) // 2 for part in nx.connected_components(rest))
    assert mec.choose(graph, "critical_nodes", len(planted), effort=0.005).value <= 1.01 * pairs


@pytest.mark.parametrize("k", [60, 120, 300])
def test_the_first_cut_between_modules_is_near_the_limit(k):
    network = from_networkx(nx.triangular_lattice_graph(30, 60))
    problem, order = _problem(network, Constraints(k), k), np.arange(network.nodes)
    hubs, between = islice(first_cuts(network, problem, order, np.random.default_rng(1)), 2)
    assert hubs.sum() == k
    assert 0.7 * k <= between.sum() <= 2 * k


def test_where_modules_are_only_parted_by_a_vast_cut_none_is_taken():
    network = from_networkx(nx.random_regular_graph(10, 1000, seed=1))
    problem = _problem(network, Constraints(5, on_links=True), 5)
    cuts = first_cuts(network, problem, np.arange(network.links), np.random.default_rng(1))
    assert [cut.sum() for cut in islice(cuts, 2)] == [5, 0]
