"""What must hold for any centrality. A new file in conf/centralities is tested here for free."""

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank, selection_sizes, tiers_of
from tests.graphs import awkward, both_directions, groups, some_partition, static_centralities

NAMES = [name for name in static_centralities() if name not in ("file", "tailored")]
USE_WEIGHTS = {"map_equation", "map_equation_greedy", "modularity_vitality", "degree", "pagerank"}
USE_WEIGHTS |= {"cascade_greedy", "eigenvector", "katz", "in_degree", "out_degree"}
USE_WEIGHTS |= {"non_backtracking", "influence_greedy"}
# These pick one node after another, or by chance, so they tell apart nodes that are alike.
BREAK_TIES = {"adaptive_degree", "cascade_greedy", "collective_influence", "core_hd", "random"}
BREAK_TIES |= {"degree_discount", "dismantling", "influence_greedy", "map_equation_greedy"}
BREAK_TIES |= {"vote_rank"}
# A star is one shell and one module, and all of it is within two steps of any node.
BLIND_TO_A_HUB = {"k_core", "community_k_shell", "h_index", "local_rank"}
BLIND_TO_A_HUB |= {"participation", "community_mediator", "modularity_vitality"}
every_ranking = pytest.mark.parametrize("name", NAMES)


@every_ranking
@both_directions
def test_scores_are_finite_and_do_not_depend_on_the_order_of_links(name, directed):
    graph = awkward(5, directed, 40)
    turned = type(graph)()
    turned.add_nodes_from(reversed(list(graph)))
    turned.add_edges_from(reversed(list(graph.edges(data=True))))
    scores = mec.centrality(graph, name)
    assert list(scores) == list(graph)
    assert np.isfinite([*scores.values()]).all()
    assert len(set(scores.values())) > 1
    assert mec.centrality(turned, name) == scores


@every_ranking
@both_directions
def test_weights_matter_only_where_the_manual_says_so_and_their_unit_never(name, directed):
    graph = awkward(5, directed, 40)
    modules = groups(some_partition(graph))
    more = graph.copy()
    more.add_weighted_edges_from((u, v, 4 * w) for u, v, w in graph.edges(data="weight"))
    plain, weighted, scaled = (
        np.array([*mec.centrality(graph, name, partition=modules, **keys).values()])
        for graph, keys in ((graph, {"weight": None}), (graph, {}), (more, {}))
    )
    assert (plain != weighted).any() == (name in USE_WEIGHTS)
    assert tiers_of(weighted).tolist() == tiers_of(scaled).tolist()


def tiny_scores(graph, name):
    options = {"probability": 0.1} if name in ("non_backtracking", "influence_greedy") else {}
    return mec.centrality(graph, name, **options)


@every_ranking
@pytest.mark.parametrize(
    ("graph", "alike"),
    [
        (nx.path_graph(2), [0, 1]),
        (nx.DiGraph([(0, 1)]), []),
        (nx.Graph([(0, 0)]), []),
        (nx.complete_graph(4), [0, 1, 2, 3]),
        (nx.star_graph(4), [1, 2, 3, 4]),
    ],
)
def test_tiny_networks_get_scores_that_are_equal_where_nodes_are_alike(name, graph, alike):
    scores = tiny_scores(graph, name)
    assert list(scores) == list(graph)
    assert np.isfinite([*scores.values()]).all()
    if name not in BREAK_TIES:
        assert [scores[node] for node in alike] == pytest.approx([scores[alike[0]] for _ in alike])


@pytest.mark.parametrize("name", [name for name in NAMES if name != "random"])
def test_the_hub_of_a_star_comes_first(name):
    scores = tiny_scores(nx.star_graph(["c", "a", "b", "d", "e"]), name)
    hub, best_leaf = scores.pop("c"), max(scores.values())
    assert hub == pytest.approx(best_leaf) if name in BLIND_TO_A_HUB else hub > best_leaf + 1e-6


def test_only_rankings_that_know_the_process_are_yardsticks():
    marked = {name for name in NAMES if builtin_entry("centralities", name).traits.role.yardstick}
    assert marked == {"cascade_greedy", "dismantling", "influence_greedy", "non_backtracking"}


def test_scores_within_a_relative_1e_12_are_tied():
    scores = np.array([1.0, 1 + 1e-13, 1 + 1e-11, 1e-30, 2e-30, 0.0])
    assert tiers_of(scores).tolist() == [1, 1, 0, 3, 2, 4]


def test_under_a_shared_seed_ties_follow_it_and_the_label_alone():
    def order(nodes, seed):
        network = from_networkx(nx.path_graph(nodes))
        ranking = rank(network, np.zeros(nodes), seed=seed, shared_seed=True)
        return [u for u in ranking.order.tolist() if u < 30]

    assert order(30, 1) == order(60, 1) != order(30, 2)
    assert order(30, 1) != sorted(order(30, 1))


def test_a_fraction_selects_its_rounded_share_and_at_least_one_node():
    assert selection_sizes(34, [0.01, 0.05, 0.2, 1]).tolist() == [1, 2, 7, 34]
