from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities import state_reduction
from mec_experiments.centralities.pagerank import pagerank
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.network import from_links
from mec_experiments.errors import InputError
from tests.graphs import awkward, both_directions

any_teleportation = pytest.mark.parametrize("rate", [1, 0.15, 0.01, 2e-3, 1e-5, 1e-12, 1e-30, 0])


def exact(graph, rate, origins=None):
    """Solve x = (1 - t) x P + t v in fractions. The limit at 0 is taken at 1e-60."""
    nodes, rate, origins = len(graph), Fraction(rate or 1e-60), origins or graph
    landing = [Fraction(node in origins, len(origins)) for node in sorted(graph)]
    steps = [[*map(Fraction, row)] for row in nx.to_numpy_array(graph, sorted(graph))]
    steps = np.array([row if any(row) else landing for row in steps])
    system = np.eye(nodes, dtype=object) - (1 - rate) * steps.T / steps.sum(axis=1)
    system = np.column_stack((system, [rate * share for share in landing]))
    for pivot in range(nodes):
        row = system[pivot] / system[pivot, pivot]
        system -= np.outer(system[:, pivot], row)
        system[pivot] = row
    return system[:, -1].astype(float)


def linked(sources, targets):
    nodes = max(sources.max(), targets.max()) + 1
    return from_links([*map(str, range(nodes))], sources, targets, directed=False)


@any_teleportation
@both_directions
@pytest.mark.parametrize("origins", [[0, 4], [6], [8], [2, 7, 8], [9, 1]])
def test_with_origins_it_is_exact_at_any_teleportation(rate, directed, origins):
    graph = awkward(1, directed, nodes=9, density=0.3)
    nx.add_cycle(graph, [9, 10, 11])  # which no other node reaches, and no walker leaves
    ours = pagerank(from_networkx(graph, "weight"), origins, teleportation=rate)
    assert ours == pytest.approx(exact(graph, rate, origins), abs=1e-11)


def test_a_star_and_a_short_path_settle():
    assert pagerank(from_networkx(nx.star_graph(77)))[0] == pytest.approx(0.460499, abs=5e-7)
    path = pagerank(from_networkx(nx.path_graph(3)), teleportation=0.01)
    assert path[1] == pytest.approx(0.499162, abs=5e-7)


@any_teleportation
@pytest.mark.parametrize(
    "graph",
    [
        awkward(0, False, 12, 0.2),
        awkward(1, True, 12, 0.2),
        nx.empty_graph(3),
        nx.complete_bipartite_graph(2, 7),
        nx.DiGraph([(0, 1), (1, 2), (2, 0), (3, 0), (3, 4), (4, 5), (5, 4), (6, 3), (6, 7)]),
        nx.DiGraph(
            [(0, 1, {"weight": 1e18}), (2, 3, {"weight": 3e18}), (1, 0), (3, 2), (0, 2), (2, 0)]
        ),
    ],
    ids=["undirected", "directed", "empty", "bipartite", "periodic", "traps"],
)
def test_pagerank_is_the_exact_solution(graph, rate):
    ours = pagerank(from_networkx(graph, "weight"), teleportation=rate)
    assert ours == pytest.approx(exact(graph, rate), rel=1e-10, abs=1e-40)


@both_directions
def test_little_teleportation_on_a_larger_network_equals_a_dense_solve(directed):
    graph = awkward(3, directed, 900, 0.005)
    steps = nx.google_matrix(graph, 1, nodelist=sorted(graph))
    expected = np.linalg.solve(np.eye(900) - (1 - 1e-4) * steps.T, np.full(900, 1e-4 / 900))
    ours = pagerank(from_networkx(graph, "weight"), teleportation=1e-4)
    assert ours == pytest.approx(expected, rel=1e-9, abs=0)


@any_teleportation
def test_a_huge_star_has_its_closed_form(rate):
    leaves = 100_000
    ours = pagerank(linked(np.zeros(leaves, int), np.arange(leaves) + 1), teleportation=rate)
    assert ours[0] == pytest.approx((1 - rate + rate / (leaves + 1)) / (2 - rate), rel=1e-11)
    assert ours[1:] / (1 - ours[0]) * leaves == pytest.approx(np.ones(leaves), rel=1e-11)


@any_teleportation
def test_a_long_path_is_balanced_and_its_mirrored_nodes_tie(rate):
    nodes = 20_000
    ours = pagerank(linked(np.arange(nodes - 1), np.arange(1, nodes)), teleportation=rate)
    sent = ours / np.r_[1, np.full(nodes - 2, 2), 1]
    balanced = (1 - rate) * (np.r_[0, sent[:-1]] + np.r_[sent[1:], 0]) + rate / nodes
    assert np.abs(balanced - ours).sum() < 1e-13
    assert np.abs(ours / ours[::-1] - 1).max() < 1e-12


@any_teleportation
def test_twin_networks_in_another_order_tie(rate):
    sources, targets = np.array(nx.barabasi_albert_graph(600, 2, seed=1).edges).T
    twin = 600 + np.random.default_rng(1).permutation(600)
    network = linked(np.r_[sources, twin[sources], 599], np.r_[targets, twin[targets], twin[599]])
    ours = pagerank(network, teleportation=rate)
    assert np.abs(ours[:600] / ours[twin] - 1).max() < 1e-12


def test_a_network_too_tangled_to_solve_is_iterated_or_refused(monkeypatch):
    monkeypatch.setattr(state_reduction, "MOST_DENSE_STATES", 0)
    graph = nx.complete_bipartite_graph(2, 7)
    assert pagerank(from_networkx(graph), teleportation=1e-9) == pytest.approx(exact(graph, 1e-9))
    graph.add_weighted_edges_from([(0, 2, 1e18), (1, 3, 3e18)])
    with pytest.raises(InputError, match="Raise teleportation"):
        pagerank(from_networkx(graph, "weight"), teleportation=1e-30)


def test_pagerank_settles_on_every_network_of_the_corpus(reference):
    files = sorted((reference / "benchmarks" / "corpus").glob("*.txt.gz"))
    if not files:
        pytest.skip("the reference data has no corpus")
    for file in files:
        sources, targets = np.loadtxt(file, dtype=int).T
        ours = pagerank(linked(sources, targets))
        tails, heads = np.r_[sources, targets], np.r_[targets, sources]
        walked = np.bincount(heads, (ours / np.bincount(tails))[tails])
        assert np.abs(0.85 * walked + 0.15 / len(ours) - ours).sum() < 1e-12, file.name
