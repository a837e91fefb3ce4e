import random

import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.betweenness import betweenness
from mec_experiments.centralities.community_k_shell import community_k_shell
from mec_experiments.centralities.degree import degree
from mec_experiments.centralities.k_core import k_core
from mec_experiments.centralities.modularity_vitality import modularity_vitality
from mec_experiments.centralities.pagerank import pagerank
from mec_experiments.communities.partition import Partition
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import label_hashes
from tests.graphs import (
    awkward,
    awkward_graphs,
    groups,
    in_order,
    some_partition,
    with_and_without_weights,
)


def cores(graph, keep=lambda u, v: True):
    graph = graph.copy()
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u == v or not keep(u, v)])
    return np.array(in_order(nx.core_number(graph)))


@awkward_graphs
def test_degree_is_networkxs_and_strength_with_weights(graph):
    assert degree(from_networkx(graph)) == pytest.approx(in_order(nx.degree_centrality(graph)))
    strengths = np.array(in_order(dict(graph.degree(weight="weight"))))
    assert degree(from_networkx(graph, "weight")) == pytest.approx(strengths / (len(graph) - 1))


@pytest.mark.parametrize(
    "graph",
    [
        *(awkward(s, d, 150, p) for s in range(2) for d in (False, True) for p in (0.008, 0.03)),
        nx.path_graph(2),
        nx.random_labeled_tree(40, seed=1),
        nx.complete_bipartite_graph(3, 9),
        nx.ring_of_cliques(5, 5),
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9)),
        nx.disjoint_union(nx.star_graph(5), nx.lollipop_graph(5, 4)),
    ],
)
def test_betweenness_is_networkxs_whole_and_in_shards(graph):
    network, expected = from_networkx(graph), in_order(nx.betweenness_centrality(graph))
    assert betweenness(network) == pytest.approx(expected, abs=1e-13)
    shards = [range(start, min(start + 7, len(graph))) for start in range(0, len(graph), 7)]
    assert sum(betweenness(network, shard=s) for s in shards) == pytest.approx(expected, abs=1e-13)


@awkward_graphs
@pytest.mark.parametrize("sources", [1, 2, 9, 23])
def test_sampled_betweenness_is_networkxs_from_the_same_sources(graph, sources):
    network = from_networkx(graph)
    drawn = np.argsort(label_hashes(network.labels, 5)).tolist()

    def theirs(sample):
        chooser = random.Random()
        chooser.sample = lambda *_: sample
        return in_order(nx.betweenness_centrality(graph, len(sample), seed=chooser))

    expected = theirs(drawn[:sources])
    if sources == 1:
        expected[drawn[0]] = theirs(drawn[1:2])[drawn[0]]
    shards = [range(start, min(start + 4, sources)) for start in range(0, sources, 4)]
    for parts in ([None], shards):
        ours = sum(betweenness(network, sources=sources, sources_seed=5, shard=s) for s in parts)
        assert ours == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("sources", range(1, 7))
def test_a_stars_hub_has_betweenness_one_in_every_sample(sources):
    star = from_networkx(nx.star_graph(5))
    for seed in range(30):
        assert betweenness(star, sources=sources, sources_seed=seed).tolist() == [1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize("directed", [False, True])
def test_sampled_betweenness_is_unbiased(directed):
    network = from_networkx(awkward(1, directed))
    samples = np.array([betweenness(network, sources=8, sources_seed=s) for s in range(600)])
    errors = samples.std(axis=0) / 600**0.5
    assert errors.max() > 0
    assert (np.abs(samples.mean(axis=0) - betweenness(network)) <= 4 * errors + 1e-15).all()


@awkward_graphs
@with_and_without_weights
def test_vitality_is_the_change_from_deleting_each_node(graph, weight):
    network, partition = from_networkx(graph, weight), some_partition(graph)
    whole, expected = nx.community.modularity(graph, groups(partition), weight), []
    for node in sorted(graph):
        modules = [module - {node} for module in groups(partition)]
        rest = graph.subgraph(set(graph) - {node})
        expected.append(whole - nx.community.modularity(rest, modules, weight))
    assert modularity_vitality(network, partition, signed=True) == pytest.approx(
        expected, abs=1e-13
    )
    assert modularity_vitality(network, partition) == pytest.approx(np.abs(expected), abs=1e-13)


def test_deleting_a_stars_hub_leaves_modularity_zero():
    star, partition = nx.star_graph(3), Partition(np.array([0, 0, 1, 1]))
    scores = modularity_vitality(from_networkx(star), partition, signed=True)
    assert scores[0] == pytest.approx(nx.community.modularity(star, groups(partition)))


@awkward_graphs
@with_and_without_weights
def test_pagerank_is_networkxs(graph, weight):
    expected = nx.pagerank(graph, 0.7, weight=weight, tol=1e-15, max_iter=1000)
    ours = pagerank(from_networkx(graph, weight), teleportation=0.3)
    assert ours == pytest.approx(in_order(expected), abs=1e-12)


def test_pagerank_without_teleportation_settles_on_a_bipartite_network():
    ours = pagerank(from_networkx(nx.star_graph(4)), teleportation=0)
    assert ours == pytest.approx([0.5, 0.125, 0.125, 0.125, 0.125])


@awkward_graphs
def test_core_numbers_are_networkxs(graph):
    network, partition = from_networkx(graph), some_partition(graph, 2)
    module = partition.modules
    inside = cores(graph, lambda u, v: module[u] == module[v])
    between = cores(graph, lambda u, v: module[u] != module[v])
    assert k_core(network).tolist() == cores(graph).tolist()
    assert community_k_shell(network, partition, alpha=0.3) == pytest.approx(
        0.3 * inside + 0.7 * between
    )
