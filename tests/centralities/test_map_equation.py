import math

import infomap
import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.map_equation import map_equation, set_score
from mec_experiments.centralities.map_equation_greedy import map_equation_greedy
from mec_experiments.communities.codebooks import codebooks
from mec_experiments.communities.given import given
from mec_experiments.data.builtin import toy
from mec_experiments.data.convert import from_networkx
from tests.graphs import awkward_graphs, flow, groups, some_partition, with_and_without_weights

# Modules, bits, exit_flow, the scores of nodes 1, 2, 4, 5, 6 and 8, then of {1, 4} and {4, 5}.
TOY = """
12345678   2.8842 0 .199295 .136803 .257542 .257542 .136803 .070301 .403967 .442179
12345678   2.8842 1 .199295 .136803 .257542 .257542 .136803 .070301 .403967 .442179
123,45678  3.2477 0 .161471 .121357 .238732 .238732 .132554 .069286 .400203 .344628
123,45678  3.2477 1 .180101 .128771 .249022 .249022 .134852 .069832 .429123 .400000
1234,5678  2.4742 0 .183773 .130278 .228227 .211999 .126900 .067970 .291886 .440226
1234,5678  2.4742 1 .186767 .131517 .233985 .221090 .128771 .068401 .315759 .455075
"""


@pytest.mark.parametrize("row", TOY.strip().splitlines())
def test_the_toy_network_has_its_known_scores(row):
    modules, bits, exit_flow, *expected = row.split()
    partition = given(toy(), modules=[list(module) for module in modules.split(",")])
    books, exit_flow = codebooks(toy(), flow(), partition), exit_flow == "1"
    scores = map_equation(toy(), books, exit_flow=exit_flow)
    sets = [set_score(books, np.array(nodes), exit_flow=exit_flow) for nodes in ([0, 3], [3, 4])]
    assert books.codelength == pytest.approx(float(bits), abs=5e-5)
    assert [*scores[[0, 1, 3, 4, 5, 7]], *sets] == pytest.approx([*map(float, expected)], abs=5e-7)
    assert scores[[2, 6]] == pytest.approx(scores[[1, 5]])


@awkward_graphs
@with_and_without_weights
@pytest.mark.parametrize("name", ["link_teleportation", "node_teleportation"])
def test_scores_equal_infomaps_modular_centrality(graph, weight, name):
    partition, network, engine = (
        some_partition(graph),
        from_networkx(graph, weight),
        infomap.Network(),
    )
    pagerank = name == "node_teleportation"
    engine.add_nodes(list(graph))
    for u, v, attributes in (graph.to_directed() if pagerank else graph).edges(data=True):
        engine.add_link(u, v, attributes.get(weight, 1))
    options = infomap.Options(
        flow_model="directed" if pagerank or graph.is_directed() else "undirected",
        to_nodes=pagerank,
        recorded_teleportation=pagerank,
        no_infomap=True,
        two_level=True,
        num_threads=1,
    )
    start = dict(enumerate(partition.modules.tolist()))
    result = infomap.run(engine, options=options, initial_partition=start)
    theirs = np.zeros(len(graph))
    for node in result.tree():
        if node.is_leaf:
            theirs[node.node_id] = node.modular_centrality
    ours = map_equation(network, codebooks(network, flow(name), partition))
    assert theirs.max() > 0
    assert ours == pytest.approx(np.nan_to_num(theirs), abs=1e-12)


@awkward_graphs
def test_exit_flow_under_pagerank_counts_links_and_teleportation(graph):
    network, partition = from_networkx(graph), some_partition(graph)
    rates = nx.pagerank(graph, weight=None, tol=1e-15, max_iter=1000)
    steps = np.asarray(nx.google_matrix(graph, nodelist=range(len(graph)), weight=None))
    ours = map_equation(
        network, codebooks(network, flow("node_teleportation"), partition), exit_flow=True
    )
    for module in groups(partition):
        leaving = sum(rates[u] * steps[u, v] for u in module for v in graph if v not in module)
        use = leaving + sum(rates[u] for u in module)
        for u in module:
            assert ours[u] == pytest.approx(
                -(use - rates[u]) * math.log2(1 - rates[u] / use), abs=1e-9
            )


@awkward_graphs
def test_a_node_alone_in_its_module_scores_nothing(graph):
    network = from_networkx(graph)
    books = codebooks(network, flow("node_teleportation"), some_partition(graph))
    assert map_equation(network, books)[-1] == 0


@awkward_graphs
@pytest.mark.parametrize("exit_flow", [False, True])
def test_greedy_scores_are_capped_gains_of_the_set_score(graph, exit_flow):
    network, partition = from_networkx(graph, "weight"), some_partition(graph)
    books = codebooks(network, flow("node_teleportation"), partition)
    ours = map_equation_greedy(network, books, exit_flow=exit_flow, seed=1)
    for module in groups(partition):
        order = sorted(module, key=lambda u: (-round(books.rates[u], 13), -ours[u]))
        prefixes = (np.array(order[:size], dtype=int) for size in range(len(order) + 1))
        totals = [set_score(books, nodes, exit_flow=exit_flow) for nodes in prefixes]
        assert ours[order] == pytest.approx(np.minimum.accumulate(np.diff(totals)), abs=1e-12)
