import random
from fractions import Fraction

import networkx as nx
import pytest

import mec_experiments as mec
from tests.graphs import awkward_graphs


@awkward_graphs
@pytest.mark.parametrize("weight_is", ["length", "strength"])
@pytest.mark.parametrize("unit", [0.1, 1e-300, 1e306])
def test_it_equals_networkx_in_exact_fractions_whatever_the_unit(graph, weight_is, unit):
    graph = graph.copy()
    for *_, link in graph.edges(data=True):
        link["length"] = Fraction(link["weight"]) ** (1 if weight_is == "length" else -1)
        link["scaled"] = link["weight"] * unit
    ours = mec.betweenness_centrality(graph, weight="scaled", weight_is=weight_is)
    assert ours == pytest.approx(nx.betweenness_centrality(graph, weight="length"))


@pytest.mark.parametrize("sources", [1, 10])
def test_a_sample_with_equal_lengths_is_the_sample_without(sources):
    graph = nx.grid_2d_graph(5, 6)
    ours = mec.betweenness_centrality(graph, sources=sources, weight="weight", weight_is="length")
    assert ours == pytest.approx(mec.betweenness_centrality(graph, sources=sources))


def test_a_link_too_short_to_change_a_sum_still_is_a_step():
    graph = nx.path_graph(5)
    graph[1][2]["weight"] = graph[2][3]["weight"] = 1e-30
    ours = mec.betweenness_centrality(graph, weight="weight", weight_is="length")
    assert ours == pytest.approx(nx.betweenness_centrality(graph))


def test_a_weight_needs_its_meaning_and_a_meaning_its_weight():
    with pytest.raises(mec.InputError, match="weight_is"):
        mec.betweenness_centrality(nx.karate_club_graph(), weight="weight")
    with pytest.raises(mec.InputError, match="has no weights"):
        mec.centrality(nx.path_graph(3), "betweenness", weight_is="length")


def exact(graph, weight_is="length"):
    graph = graph.copy()
    for *_, link in graph.edges(data=True):
        link["length"] = Fraction(repr(link["weight"])) ** (1 if weight_is == "length" else -1)
    return nx.betweenness_centrality(graph, weight="length")


@pytest.mark.parametrize("tiny", [1e-9, 1e-13, 1e-15, 1e-17, 1e-300, 5e-324])
def test_a_tiny_link_between_two_symmetric_nodes_favours_neither(tiny):
    graph = nx.Graph(["ab", "ac", "bd", "cd"])
    graph.add_edge("b", "c", weight=tiny)
    ours = mec.betweenness_centrality(graph, weight="weight", weight_is="length")
    assert ours == pytest.approx({"a": 0, "b": 1 / 6, "c": 1 / 6, "d": 0})


@awkward_graphs
@pytest.mark.parametrize("weight_is", ["length", "strength"])
@pytest.mark.parametrize(
    "weights",
    [
        [0.1, 0.2, 0.3, 1e-13],
        [0.1, 0.2, 0.3, 1e-40, 2e-40, 1e200],
        [1, 2, 2.0000000000001],
        [10**13, 10**13 + 1, 2 * 10**13, 1],
    ],
)
def test_ties_and_near_ties_are_told_apart_at_any_range(graph, weight_is, weights):
    graph, generator = graph.copy(), random.Random(1)
    for *_, link in graph.edges(data=True):
        link["weight"] = generator.choice(weights)
    ours = mec.betweenness_centrality(graph, weight="weight", weight_is=weight_is)
    assert ours == pytest.approx(exact(graph, weight_is))
