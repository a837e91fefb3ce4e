"""Repeated links add up as amounts, but not as lengths or probabilities."""

import io
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.rewiring import rewire
from mec_experiments.spreading.transmission import arc_chances
from tests.graphs import both_directions

LENGTH = {"weight": "weight", "weight_is": "length"}


def multigraph(seed, directed):
    generator, graph = random.Random(seed), nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(range(12))
    for _ in range(60):
        ends = generator.randrange(12), generator.randrange(12)
        graph.add_edge(*ends, weight=generator.choice([1, 2, 3, 7]) / 8)
    return graph


def as_file(graph, write):
    rows = (f"{u},{v},{weight}\n" for u, v, weight in graph.edges(data="weight"))
    return write("source,target,weight\n" + "".join(rows))


@both_directions
@pytest.mark.parametrize("seed", range(3))
def test_of_repeated_lengths_the_shortest_counts(seed, directed, write):
    graph = multigraph(seed, directed)
    simple = nx.empty_graph(12, nx.DiGraph if directed else nx.Graph)
    simple.add_weighted_edges_from(sorted(graph.edges(data="weight"), key=lambda link: -link[2]))
    expected = nx.betweenness_centrality(simple, weight="weight")
    assert mec.betweenness_centrality(graph, **LENGTH) == pytest.approx(expected)
    read = mec.read_network(as_file(graph, write), weighted=True, directed=directed)
    saved = nx.parse_graphml("".join(nx.generate_graphml(read)), node_type=int)
    assert mec.betweenness_centrality(saved, **LENGTH) == pytest.approx(expected)


def test_strengths_add_up_and_a_weight_that_was_changed_after_reading_counts(write):
    graph = mec.read_network(write("a b 1\na b 5\nb c 1\na c 4\n"), weighted=True)
    assert graph["a"]["b"]["weight"] == 6
    assert mec.betweenness_centrality(graph, **LENGTH)["b"] == 1
    assert mec.betweenness_centrality(graph, weight="weight", weight_is="strength")["a"] == 1
    graph["a"]["b"]["weight"] = 10
    with pytest.warns(UserWarning, match="is not the sum that was read"):
        assert mec.betweenness_centrality(graph, **LENGTH)["b"] == 0


def test_a_probability_that_was_derived_from_a_sum_gets_a_warning(write):
    graph = mec.read_network(write("a b 1\na b 5\nb c 1\n"), weighted=True)
    for *_, link in graph.edges(data=True):
        link["chance"] = link["weight"] / 10
    with pytest.warns(UserWarning, match="probability of one link"):
        mec.spreading_power(graph, transmission="weight", weight="chance")


def test_mec_rank_takes_the_shortest_and_refuses_a_length_of_zero(write, rank, capfd):
    flags = "--weighted", "--centrality=betweenness", "--option=centrality.weight_is=length"
    printed = rank(write("a b 1\na b 5\nb c 1\na c 4\nx y 1\n"), *flags, "--component=largest")
    assert pd.read_csv(io.StringIO(printed.out)).set_index("node")["score"]["b"] == 1
    with pytest.raises(SystemExit):
        rank(write("a b 1\nc b 0\na c 4\n"), *flags)
    assert "the link from 'b' to 'c' has the weight 0" in capfd.readouterr().err


def test_a_length_of_zero_is_refused_and_a_strength_of_zero_is_no_link(write):
    path = write("a b 1\nb c 0\nb c 2\nc d 0\n")
    graph = nx.read_weighted_edgelist(path, create_using=nx.MultiGraph)
    for source in (graph, mec.read_network(path, weighted=True)):
        with pytest.raises(mec.InputError, match="above 0, but the link from 'b' to 'c'"):
            mec.betweenness_centrality(source, **LENGTH)
        scores = mec.betweenness_centrality(source, weight="weight", weight_is="strength")
        assert scores == pytest.approx({"a": 0, "b": 1 / 3, "c": 0, "d": 0})


@pytest.mark.parametrize(
    ("chances", "power"), [((0.4, 0.4), 1.64), ((0.9, 0.8), 1.98), ((1, 0.5), 2)]
)
def test_repeated_probabilities_are_independent_tries(chances, power, write):
    graph = nx.MultiGraph([("a", "b", {"weight": chance}) for chance in chances])
    for source in (graph, mec.read_network(as_file(graph, write), weighted=True)):
        found = mec.spreading_power(source, transmission="weight", samples=100_000)
        assert found["a"] == pytest.approx(power, abs=0.006)


def test_repeated_links_are_tries_in_a_cascade_and_add_up_towards_a_threshold():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("twice", 1, 0.45), ("twice", 1, 0.45), ("once", 2, 0.8)])
    assert mec.maximise_influence(graph, 1, probability="weight") == ["once"]  # 0.8 against 0.7
    best = mec.maximise_influence(graph, 1, probability="weight", model="linear_threshold")
    assert best == ["twice"]


@both_directions
def test_the_parts_follow_their_links_through_every_change(directed):
    graph = multigraph(4, directed)
    network, kept = from_networkx(graph, "weight"), np.arange(12) % 4 > 0

    def chances(network):
        return arc_chances(network, np.nan, "weight")

    undirected = nx.MultiGraph()
    undirected.add_edges_from(graph.edges(data=True))
    for ours, theirs in (
        (network.reverse, graph.reverse() if directed else graph),
        (network.undirected(), undirected),
        (network.keep_nodes(kept), graph.subgraph(np.flatnonzero(kept).tolist())),
    ):
        assert chances(ours) == pytest.approx(chances(from_networkx(theirs, "weight")))
    loopless = network.without_self_loops()
    rewired = rewire(loopless, fraction=0.5, seed=1)
    assert sorted(chances(rewired)) == pytest.approx(sorted(chances(loopless)))
