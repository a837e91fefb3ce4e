"""The threshold of a directed network, and the probability that a task takes by default."""

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import from_networkx
from mec_experiments.spreading.probability import infection_probability


def threshold(graph, weight=None, **keys):
    return infection_probability(from_networkx(graph, weight), **keys)


def lopsided(seed, nodes=400):
    """Nodes with many out-links have few in-links."""
    random = np.random.default_rng(seed)
    activity = random.lognormal(size=nodes)
    ends = [random.choice(nodes, 12 * nodes, p=p / p.sum()) for p in (activity, 1 / activity)]
    return nx.DiGraph([(u, v) for u, v in np.column_stack(ends).tolist() if u != v])


@pytest.mark.parametrize("seed", range(3))
def test_it_is_near_one_over_the_largest_eigenvalue_where_out_degrees_alone_are_far_off(seed):
    graph = lopsided(seed)
    spectral = 1 / abs(np.linalg.eigvals(nx.to_numpy_array(graph))).max()
    assert threshold(graph) == pytest.approx(spectral, rel=0.1)
    assert threshold(graph.reverse()) == threshold(graph)
    assert threshold(graph, degrees="out") < spectral / 2


def test_it_is_the_undirected_threshold_where_all_links_go_both_ways():
    graph = nx.karate_club_graph()
    degrees = np.array([degree for _, degree in graph.degree])
    expected = degrees.sum() / (degrees @ degrees - degrees.sum())
    assert threshold(graph.to_directed()) == pytest.approx(expected)
    by_weight = {"weight": "weight", "transmission": "contacts"}
    assert threshold(graph.to_directed(), **by_weight) == pytest.approx(
        threshold(graph, **by_weight)
    )


def test_with_weights_a_node_that_is_infected_along_a_link_infects_one_more():
    graph = nx.gnp_random_graph(30, 0.2, seed=1, directed=True)
    for number, (*_, link) in enumerate(graph.edges(data=True)):
        link["weight"] = 1 + number % 5
    p = threshold(graph, "weight", transmission="contacts")
    chance = {(u, v): 1 - (1 - p) ** w for u, v, w in graph.edges(data="weight")}
    onward = sum(chance[u, v] * chance[v, w] for u, v in chance for w in graph[v] if w != u)
    assert onward == pytest.approx(sum(chance.values()))


@pytest.mark.parametrize(
    "graph",
    [
        nx.DiGraph(nx.balanced_tree(3, 4).edges),
        nx.DiGraph(nx.barabasi_albert_graph(300, 3, seed=1).edges),
        nx.DiGraph([(u, 0) for u in range(1, 200)] + [(0, v) for v in range(200, 400)]),
        nx.DiGraph(nx.complete_bipartite_graph(10, 10).edges),
        nx.star_graph(300),
        nx.path_graph(30),
        lopsided(0),
    ],
    ids=["tree", "citations", "one hub", "one step", "star", "path", "lopsided"],
)
def test_things_spread_at_a_tasks_default_on_any_network(graph):
    assert mec.evaluate(graph, "immunisation", [], samples=400).value > 1.5
    hub = max(graph, key=lambda node: len(graph[node]))
    assert mec.evaluate(graph, "influence", [hub], samples=400).value > 3
