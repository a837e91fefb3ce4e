from collections import Counter
from fractions import Fraction
from statistics import fmean

import networkx as nx
import numpy as np
import pytest
from scipy.stats import entropy

import mec_experiments as mec
from mec_experiments.centralities.collective_influence import collective_influence
from mec_experiments.centralities.comm import comm
from mec_experiments.centralities.community_based import community_based
from mec_experiments.centralities.community_hub_bridge import community_hub_bridge
from mec_experiments.centralities.community_mediator import community_mediator
from mec_experiments.centralities.degree_discount import degree_discount
from mec_experiments.centralities.participation import participation
from mec_experiments.centralities.random import random
from mec_experiments.centralities.vote_rank import vote_rank
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.spreaders.non_backtracking import non_backtracking
from mec_experiments.spreading.probability import infection_probability
from tests.graphs import awkward_graphs, groups, some_partition


def simple(graph):
    graph = graph.copy()
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def picks(scores):
    return np.argsort(-scores)[: np.count_nonzero(scores)].tolist()


@awkward_graphs
def test_scores_that_count_neighbours_by_module(graph):
    network, partition = from_networkx(graph, "weight"), some_partition(graph)
    module, sizes = partition.modules, partition.sizes
    reached = {u: Counter(module[v] for v in graph[u]) for u in graph}
    inside = {u: reached[u][module[u]] for u in graph}
    outside = {u: len(graph[u]) - inside[u] for u in graph}
    for u in graph:
        k, own = len(graph[u]), groups(partition)[module[u]]
        others = len(set(reached[u]) - {module[u]})
        mu = fmean(outside[v] / (len(graph[v]) or 1) for v in own)
        hub, bridge = (n[u] / (max(n[v] for v in own) or 1) for n in (inside, outside))
        share = k / sum(len(graph[v]) for v in graph)
        expected = {
            community_hub_bridge: len(own) * inside[u] + others * outside[u],
            community_based: sum(sizes[module[v]] for v in graph[u]) / len(graph),
            participation: k and 1 - sum((n / k) ** 2 for n in reached[u].values()),
            community_mediator: k and entropy([inside[u], outside[u]], base=2) * share,
        }
        for function, value in expected.items():
            assert function(network, partition)[u] == pytest.approx(value), function
        shares = len(own) / len(graph) * inside[u], len(+reached[u]) / len(sizes) * outside[u]
        assert community_hub_bridge(network, partition, normalised=True)[u] == pytest.approx(
            k and sum(shares) / k
        )
        over_modules = k and entropy([*reached[u].values()], base=2) * share
        assert community_mediator(network, partition, entropy="modules")[u] == pytest.approx(
            over_modules
        )
        for options, r in (({"r": 2}, 2), ({}, max(inside[v] for v in own))):
            assert comm(network, partition, **options)[u] == pytest.approx(
                (1 + mu) * r * hub + (1 - mu) * (r * bridge) ** 2
            )


# Worked out on paper, for the modules {1, 2, 3, 4}, {5, 6, 7} and {8} of this network:
#
#     1 - 2    6 - 7        node      1  2  3  4  5  6  7  8
#     | \ |    | /          inside    3  2  2  3  2  2  2  0
#     3 - 4 -- 5 -- 8       outside   0  0  0  1  2  0  0  1
@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("community_hub_bridge", {}, [12, 8, 8, 13, 10, 6, 6, 1]),
        ("community_based", {}, [1.5, 1, 1, 1.875, 1.375, 0.75, 0.75, 0.375]),
        ("participation", {}, [0, 0, 0, 0.375, 0.625, 0, 0, 0]),
        ("community_mediator", {}, [0, 0, 0, 0.1622556, 0.2, 0, 0, 0]),
        ("community_mediator", {"entropy": "modules"}, [0, 0, 0, 0.1622556, 0.3, 0, 0, 0]),
        ("comm", {}, [3.1875, 2.125, 2.125, 11.625, 17 / 3, 7 / 3, 7 / 3, 0]),
        ("comm", {"r": 2}, [2.125, 17 / 12, 17 / 12, 5.875, 17 / 3, 7 / 3, 7 / 3, 0]),
    ],
)
def test_a_worked_example_of_the_scores_that_count_neighbours(name, keys, expected):
    graph = nx.Graph({1: [2, 3, 4], 4: [2, 3, 5], 5: [6, 7, 8], 6: [7]})
    scores = mec.centrality(graph, name, partition=[{1, 2, 3, 4}, {5, 6, 7}, {8}], **keys)
    assert [scores[node] for node in range(1, 9)] == pytest.approx(expected)


def test_a_hub_with_a_neighbour_in_each_of_four_modules_mediates_two_bits():
    star, modules = nx.star_graph(4), [{0, 1}, {2}, {3}, {4}]
    scores = [
        mec.centrality(star, "community_mediator", partition=modules, **keys)[0]
        for keys in ({"entropy": "modules"}, {})
    ]
    assert scores == pytest.approx([2 * 4 / 8, 0.811278 * 4 / 8])


def test_comm_by_default_ranks_the_hub_of_a_large_module_over_that_of_a_small_one():
    stars = nx.disjoint_union(nx.star_graph(9), nx.star_graph(2))
    scores = mec.centrality(stars, "comm", partition=nx.connected_components(stars))
    assert scores == pytest.approx(dict(stars.degree))


@awkward_graphs
def test_non_backtracking_sums_over_enumerated_walks(graph):
    def walks(node, before, steps):
        onward = (v for v in graph[node] if v not in (node, before)) if steps else ()
        return sum(0.2 * (1 + walks(v, node, steps - 1)) for v in onward)

    network = from_networkx(graph)
    expected = [walks(u, None, 6) for u in sorted(graph)]
    assert non_backtracking(network, probability=0.2) == pytest.approx(expected)
    at_threshold = non_backtracking(network, probability=infection_probability(network))
    assert non_backtracking(network).tolist() == at_threshold.tolist()


@awkward_graphs
def test_vote_rank_always_elects_a_node_with_most_votes(graph):
    order, graph = picks(vote_rank(from_networkx(graph), seed=1)), simple(graph)
    weakening = Fraction(len(graph), sum(len(graph[u]) for u in graph))
    ability, left = dict.fromkeys(graph, Fraction(1)), set(graph)
    for elected in order:
        votes = {u: sum(ability[v] for v in graph[u]) for u in left}
        assert votes[elected] == max(votes.values()) > 0
        left.remove(elected)
        ability |= {v: max(0, ability[v] - weakening) for v in graph[elected]} | {elected: 0}
    assert not any(ability[v] for u in left for v in graph[u])


def test_vote_rank_starts_like_networkxs():
    graph = nx.barabasi_albert_graph(300, 3, seed=2)
    assert picks(vote_rank(from_networkx(graph), seed=1))[:6] == nx.voterank(graph, 6)


@awkward_graphs
def test_degree_discount_always_picks_a_largest_discounted_degree(graph):
    order = picks(degree_discount(from_networkx(graph), probability=0.3, seed=1))
    graph, picked = simple(graph), Counter()
    assert sorted(order) == sorted(graph)
    for place, node in enumerate(order):
        pairs = {u: (len(graph[u]), picked[u]) for u in order[place:]}
        values = {u: d - 2 * t - (d - t) * t * 0.3 for u, (d, t) in pairs.items()}
        assert values[node] == pytest.approx(max(values.values()))
        picked.update(list(graph[node]))


@awkward_graphs
@pytest.mark.parametrize("radius", [1, 2])
def test_collective_influence_always_removes_a_most_influential_node(graph, radius):
    order = picks(collective_influence(from_networkx(graph), radius=radius, seed=1))
    left = nx.Graph(simple(graph))

    def influence(u):
        frontier = nx.descendants_at_distance(left, u, radius)
        return (left.degree[u] - 1) * sum(left.degree[v] - 1 for v in frontier), left.degree[u]

    static = collective_influence(from_networkx(graph), radius=radius, adaptive=False, seed=1)
    assert static.tolist() == [influence(u)[0] for u in range(len(left))]
    for node in order:
        assert influence(node) == max(map(influence, left))
        left.remove_node(node)
    assert not left.edges


def test_random_scores_are_uniform_and_new_with_each_seed():
    from scipy.stats import kstest

    network = from_networkx(nx.path_graph(3000))
    first, second = random(network, seed=1), random(network, seed=2)
    assert kstest(first, "uniform").pvalue > 0.01
    assert np.abs(np.corrcoef([first, second, np.arange(3000)])[0, 1:]).max() < 0.06
