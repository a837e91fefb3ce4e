"""The rivals that referees ask for, against networkx and slow versions of their definitions."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.centralities.closeness import harmonic
from mec_experiments.centralities.gravity import gravity
from mec_experiments.data.convert import from_networkx
from tests.graphs import awkward, both_directions, groups, some_partition, with_and_without_weights

GRAPHS = [
    awkward(seed, directed, nodes, 3 / nodes)
    for seed, nodes in enumerate((24, 40, 150))
    for directed in (False, True)
]
GRAPHS += [nx.star_graph(70), nx.path_graph(9), nx.path_graph(9, nx.DiGraph), nx.empty_graph(3)]
graphs = pytest.mark.parametrize("graph", GRAPHS)


def loopless(graph, kind=None):
    graph = (kind or type(graph))(graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def picks(graph, name):
    scores = mec.centrality(graph, name)
    return sorted((u for u in graph if scores[u]), key=scores.get, reverse=True)


@graphs
def test_closeness_and_harmonic_are_networkxs(graph):
    assert mec.centrality(graph, "closeness") == pytest.approx(nx.closeness_centrality(graph))
    assert mec.centrality(graph, "harmonic") == pytest.approx(nx.harmonic_centrality(graph))


@both_directions
def test_samples_of_sources_average_to_the_exact_values_and_shards_add_up(directed):
    network = from_networkx(awkward(1, directed, 150, 0.03))
    exact = harmonic(network)
    samples = [harmonic(network, sources=30, sources_seed=seed) for seed in range(200)]
    assert np.mean(samples, axis=0) == pytest.approx(exact, rel=0.05, abs=0.5)
    for function in (harmonic, gravity):
        parts = [function(network, shard=shard) for shard in (range(64), range(64, 150))]
        assert sum(parts) == pytest.approx(function(network))


@pytest.mark.parametrize("graph", GRAPHS[:8])
@with_and_without_weights
def test_eigenvector_and_katz_are_networkxs(graph, weight):
    theirs = nx.eigenvector_centrality(graph, 100_000, 1e-14, weight=weight)
    assert mec.centrality(graph, "eigenvector", weight=weight) == pytest.approx(theirs, abs=1e-8)
    radius = np.linalg.eigvals(nx.to_numpy_array(graph, weight=weight)).real.max()
    for given, alpha in ((None, 0.85 / radius), (0.02, 0.02)):
        theirs = nx.katz_centrality_numpy(graph, alpha, weight=weight)
        assert mec.centrality(graph, "katz", weight=weight, alpha=given) == pytest.approx(theirs)
    with pytest.raises(mec.InputError, match="alpha under"):
        mec.centrality(graph, "katz", weight=weight, alpha=1.01 / radius)


def test_the_eigenvector_is_found_where_networkx_gives_up():
    sines = np.sin(np.arange(1, 601) * np.pi / 601)
    ours = [*mec.centrality(nx.path_graph(600), "eigenvector").values()]
    assert ours == pytest.approx(sines / np.linalg.norm(sines))
    tail = [*mec.centrality(nx.lollipop_graph(10, 60), "eigenvector").values()][10:65]
    assert np.divide(tail[1:], tail[:-1]) == pytest.approx(tail[1] / tail[0])
    acyclic = nx.DiGraph([(0, 1), (1, 2), (0, 3)])
    assert mec.centrality(acyclic, "eigenvector") == {0: 0, 1: 0, 2: 1, 3: 0}
    assert mec.centrality(acyclic, "katz") == pytest.approx(nx.katz_centrality(acyclic, 0.85))


@graphs
def test_h_index_local_rank_and_gravity_follow_their_definitions(graph):
    plain = loopless(graph)
    near, cores = dict(nx.all_pairs_shortest_path_length(plain, 3)), nx.core_number(plain)
    within_two = {u: sum(0 < d <= 2 for d in near[u].values()) for u in plain}
    expected = {
        "h_index": lambda u: max(
            h for h in range(len(plain)) if sum(len(plain[v]) >= h for v in plain[u]) >= h
        ),
        "local_rank": lambda u: sum(within_two[w] for v in plain[u] for w in plain[v]),
        "gravity": lambda u: sum(cores[u] * cores[v] / d**2 for v, d in near[u].items() if d),
    }
    for name, score in expected.items():
        assert mec.centrality(graph, name) == pytest.approx({u: score(u) for u in graph})


@graphs
def test_mixed_degree_peels_as_its_source_says(graph):
    plain, shells = loopless(graph, nx.Graph), {}

    def mixed(u):
        return sum(Fraction(7, 10) if v in shells else 1 for v in plain[u])

    while left := [u for u in plain if u not in shells]:
        level = min(map(mixed, left))
        while low := [u for u in left if u not in shells and mixed(u) <= level]:
            shells |= dict.fromkeys(low, float(level))
    assert mec.centrality(graph, "mixed_degree") == pytest.approx(shells)
    assert mec.centrality(graph, "mixed_degree", exhausted=0) == nx.core_number(plain)


@graphs
def test_adaptive_degree_removes_a_hub_until_no_link_is_left(graph):
    rest = loopless(graph, nx.Graph)
    for u in picks(graph, "adaptive_degree"):
        assert rest.degree(u) == max(degree for _, degree in rest.degree) > 0
        rest.remove_node(u)
    assert not rest.edges


@graphs
def test_core_hd_removes_a_hub_of_the_2_core_and_then_halves_the_largest_tree(graph):
    rest = loopless(graph, nx.Graph)
    for u in picks(graph, "core_hd"):
        if core := nx.k_core(rest, 2):
            assert core.degree(u) == max(degree for _, degree in core.degree)
        else:
            tree = nx.node_connected_component(rest, u)
            assert len(tree) == max(map(len, nx.connected_components(rest))) > 1
            parts = nx.connected_components(rest.subgraph(tree - {u}))
            assert 2 * max(map(len, parts)) <= len(tree)
        rest.remove_node(u)
    assert not rest.edges


@graphs
def test_leader_rank_is_the_walk_with_a_ground_node(graph):
    nodes = len(graph)
    steps = np.pad(nx.to_numpy_array(loopless(graph), weight=None), (0, 1), constant_values=1)
    steps[-1, -1] = 0
    lazy = (np.eye(nodes + 1) + steps / steps.sum(axis=1, keepdims=True)) / 2
    scores = np.append(np.ones(nodes), 0) @ np.linalg.matrix_power(lazy, 4096)
    ours = [*mec.centrality(graph, "leader_rank").values()]
    assert ours == pytest.approx(scores[:-1] + scores[-1] / nodes)


@pytest.mark.parametrize("graph", GRAPHS[:4])
def test_modular_centrality_weighs_the_degrees_of_the_local_and_the_global_network(graph):
    modules = groups(some_partition(graph))
    ours = mec.centrality(graph, "modular_centrality", partition=modules)
    lengths = mec.centrality(graph, "modular_centrality", partition=modules, combination="modulus")
    for module in modules:
        local = graph.subgraph(module)
        pairs = {u: (len(local[u]), len(graph[u]) - len(local[u])) for u in module}
        mixing = sum(b for _, b in pairs.values()) / max(1, sum(map(sum, pairs.values())))
        for u, pair in pairs.items():
            assert ours[u] == pytest.approx(np.dot(pair, [1 - mixing, mixing]))
            assert lengths[u] == pytest.approx(np.linalg.norm(pair))
