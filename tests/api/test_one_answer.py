"""The same data gives the same answer through every door, and what it holds is used."""

import io
import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import mec_experiments as mec
from mec_experiments import InputError
from tests.spreading.simulations import threshold_cascade

ENDS = {True: ["sender", "receiver"], False: ["a", "b"]}


@st.composite
def networks(draw):
    """A graph on 0, 1, ... with a one-way link if it is directed, and the name of its weights."""
    directed, heading = draw(st.booleans()), draw(st.sampled_from([None, "weight", "count"]))
    heading = draw(st.sampled_from([heading, "distance", "probability"]))
    count = draw(st.integers(4, 9))
    graph = nx.path_graph(count, nx.DiGraph if directed else nx.Graph)
    node = st.integers(0, count - 1)
    graph.add_edges_from({*draw(st.lists(st.tuples(node, node), max_size=14))} - {(1, 0)})
    sizes = [0.125, 0.25, 0.5, 1.0] if heading == "probability" else [0.5, 1.0, 2.0, 4.0, 32.0]
    for *_, link in graph.edges(data=True) if heading else ():
        link[heading] = draw(st.sampled_from(sizes))
    return graph, heading


def doors(graph, heading, folder):
    """Each form, with the keywords for what that form cannot say."""
    rows = [[u, v, *link.values()] for u, v, link in graph.edges(data=True)]
    table = pd.DataFrame(rows[::-1], columns=[*ENDS[graph.is_directed()], *filter(None, [heading])])
    table.to_csv(path := folder / "links.csv", index=False)
    table.to_parquet(parquet := folder / "links.parquet")
    nx.write_graphml(graph, graphml := folder / "links.graphml")
    matrix = nx.to_numpy_array(graph, range(len(graph)), weight=heading)
    meaning = {"count": "strength", "distance": "length", "probability": "probability"}
    stated = {"weight_is": meaning.get(heading)}
    named = [
        table,
        path,
        parquet,
        graphml,
        mec.read_network(path),
        igraph.Graph.from_networkx(graph),
    ]
    matrices = [matrix, sparse.csr_array(matrix), pd.DataFrame(matrix)]
    return [(form, {}) for form in named] + [(form, stated) for form in matrices]


@settings(max_examples=25)
@given(networks())
def test_a_file_a_table_a_graph_and_a_matrix_give_one_answer(tmp_path_factory, drawn):
    graph, heading = drawn

    def answers(G, **keys):
        found = [mec.centrality(G, name, **keys) for name in ("degree", "pagerank", "betweenness")]
        found += [mec.map_equation_centrality(G, detector="one_level", **keys)]
        chance = {} if heading == "probability" else {"probability": 0.3}
        found += [mec.spreading_power(G, samples=40, **chance, **keys)]
        return [{int(node): value for node, value in each.items()} for each in found]

    ours = answers(graph)
    for form, keys in doors(graph, heading, tmp_path_factory.mktemp("doors")):
        for theirs, expected in zip(answers(form, **keys), ours, strict=True):
            assert theirs == pytest.approx(expected, rel=1e-12), type(form)
    for *_, link in graph.edges(data=True):
        value = link.get(heading, 1)
        link["flows"] = 1 / value if heading == "distance" else value
        link["takes"] = 1 if heading == "weight" else 1 / link["flows"]
    strengths = {node: k / (len(graph) - 1) for node, k in graph.degree(weight="flows")}
    assert ours[0] == pytest.approx(strengths)
    assert ours[1] == pytest.approx(nx.pagerank(graph, weight="flows", tol=1e-13, max_iter=999))
    assert ours[2] == pytest.approx(nx.betweenness_centrality(graph, weight="takes"))


def test_weights_are_left_out_on_request_and_by_the_functions_with_networkxs_names():
    graph = nx.karate_club_graph()
    plain = nx.pagerank(graph, weight=None, tol=1e-13, max_iter=999)
    assert mec.centrality(graph, "pagerank", weight=None) == pytest.approx(plain)
    assert mec.centrality(graph, "pagerank", weighted=False) == pytest.approx(plain)
    assert mec.degree_centrality(graph) == pytest.approx(nx.degree_centrality(graph))
    assert mec.betweenness_centrality(graph) == pytest.approx(nx.betweenness_centrality(graph))
    assert mec.centrality(graph, "k_core") == nx.core_number(graph)


def test_the_threshold_model_counts_shares_of_weight():
    graph = nx.karate_club_graph()
    active = threshold_cascade(graph, [0, 33], 0.4, weight="weight")
    assert len(active) != len(threshold_cascade(graph, [0, 33], 0.4))
    assert mec.evaluate(graph, "activation", [0, 33], threshold=0.4).value == len(active)


def test_weights_that_were_asked_for_are_used_or_the_call_is_refused():
    graph = nx.Graph([(0, 1, {"w": 5}), (1, 2, {"w": 5}), (2, 0, {"w": 5}), (2, 3, {"w": 7})])
    assert mec.centrality(graph, "k_core", weight="w") == {0: 10, 1: 10, 2: 10, 3: 7}
    with pytest.raises(InputError, match="local_rank has no weighted form"):
        mec.centrality(graph, "local_rank", weight="w")
    with pytest.raises(InputError, match=r"lengths or strengths. Set weight_is"):
        mec.centrality(graph, "closeness", weight="w")
    with pytest.raises(InputError, match="dismantling has no weighted form"):
        mec.choose(graph, "dismantling", 1, weight="w")


def test_measured_probabilities_are_what_spreads(write, rank):
    path = write("sender,receiver,probability\na,b,0.5\nb,c,0.2\nb,d,1\ne,a,0.1\n")
    reach = 1 + 0.5 * (1 + 0.2 + 1)
    assert mec.spreading_power(path, samples=40_000)["a"] == pytest.approx(reach, rel=0.02)
    assert mec.evaluate(path, "influence", ["a"]).value == pytest.approx(reach, rel=0.02)
    assert mec.maximise_influence(path, 1) == ["b"]
    for flags in ([], ["--weighted"]):
        row = pd.read_csv(io.StringIO(rank(path, "--task=influence", "--seeds=1", *flags).out))
        assert (row["node"][0], row["value"][0]) == ("b", pytest.approx(2.2, rel=0.02))
    with pytest.raises(InputError, match="a probability is set too"):
        mec.spreading_power(path, probability=0.3)


def test_a_strength_counts_as_so_many_tries_of_the_mean():
    table = pd.DataFrame({"sender": ["a", "a"], "receiver": ["b", "c"], "count": [1, 3]})
    power = mec.spreading_power(table, probability=0.4, samples=40_000)["a"]
    assert power == pytest.approx(3 - 0.6**0.5 - 0.6**1.5, rel=0.01)


RETWEETS = "retweeter,author\nb,a\nc,a\nd,c\n"


def test_what_spreads_asks_which_way_where_the_roles_do_not_say(write, rank):
    path = write(RETWEETS)
    for form in (path, pd.read_csv(path), mec.read_network(path)):
        assert mec.centrality(form, "in_degree")["a"] == 2 / 3
        for spreading in (
            lambda G: mec.spreading_power(G, probability=1),
            lambda G: mec.choose(G, "influence", 1),
            lambda G: mec.threshold_curve(G, ["a"]),
            lambda G: mec.centrality(G, "cascade_greedy"),
            mec.target_set,
        ):
            with pytest.raises(InputError, match=r"from 'retweeter' to 'author'.*Set reverse"):
                spreading(form)
        assert mec.spreading_power(form, probability=1, reverse=True)["a"] == 4
        assert mec.spreading_power(form, probability=1, reverse=False)["a"] == 1
        assert mec.spreading_power(form, probability=1, directed=False)["b"] == 4
        assert mec.choose(form, "dismantling", 1).value == 2
    with pytest.raises(SystemExit):
        rank(path, "--task=influence", "--seeds=1")
    assert ",a," in rank(path, "--task=influence", "--seeds=1", "--probability=1", "--reverse").out
    assert (
        ",d," in rank(path, "--task=influence", "--seeds=1", "--probability=1", "--no-reverse").out
    )


# Time runs against the chain, so only d can reach more than its neighbours.
CHAIN = "time,a,b\n3,a,b\n2,b,c\n1,c,d\n2,c,c\n"


def timed_doors(write):
    path = write(CHAIN)
    table = pd.read_csv(path)
    graph = nx.from_pandas_edgelist(table, "a", "b", "time", nx.MultiGraph)
    nx.write_graphml(graph, graphml := path + ".graphml")
    renamed = table.rename(columns={"time": "onset"})
    return path, table, renamed, mec.read_contacts(path), graph, graphml


def test_what_spreads_follows_times_in_every_form(write):
    for form in timed_doors(write):
        keys = {"probability": 1, "infectious_period": math.inf, "start": 0}
        assert mec.temporal_spreading_power(form, **keys) == {"a": 2, "b": 3, "c": 4, "d": 4}
        assert mec.spreading_power(form, probability=1)["a"] <= 2
        assert mec.evaluate(form, "immunisation", [], probability=1).value < 3
        assert mec.evaluate(form, "immunisation", [], probability=1, temporal=False).value == 4
        assert mec.centrality(form, "degree") == {"a": 1 / 3, "b": 2 / 3, "c": 2 / 3, "d": 1 / 3}


@pytest.mark.parametrize("task", ["activation", "target_set"])
def test_a_task_that_cannot_follow_times_refuses_them(write, rank, task):
    for form in timed_doors(write):
        with pytest.raises(InputError, match=f"{task} cannot follow. Set temporal=False"):
            mec.choose(form, task, 1)
        assert len(mec.choose(form, task, 1, temporal=False).picks) == 1
    with pytest.raises(SystemExit):
        rank(write(CHAIN), "--task", task)
    assert rank(write(CHAIN), "--task", task, "--no-temporal").out.count("\n") == 2


def test_nothing_spreads_unasked_on_a_graph_that_sums_contacts(write):
    path = write(CHAIN)
    with pytest.raises(InputError, match="sums the contacts"):
        mec.spreading_power(mec.read_network(path), probability=1)
    assert mec.spreading_power(mec.read_network(path, temporal=False), probability=1)["a"] == 4


def test_a_graphs_only_numbers_are_its_weights_if_weights_are_asked_for():
    graph = nx.Graph([(0, 1, {"minutes": 4, "kind": "call"}), (1, 2, {"minutes": 2})])
    assert mec.centrality(graph, "degree", weighted=True) == {0: 2, 1: 3, 2: 1}


def test_times_stay_beside_weights_and_each_contact_transmits_by_its_weight():
    table = pd.DataFrame({"time": [2, 1], "a": ["u", "v"], "b": ["v", "w"], "minutes": [1, 3]})
    keys = {"probability": 0.4, "infectious_period": math.inf, "start": 0, "samples": 40_000}
    power = mec.temporal_spreading_power(table, weight="minutes", **keys)
    late, early = 1 - 0.6**0.5, 1 - 0.6**1.5
    expected = {"u": 1 + late, "v": 1 + late + early, "w": 1 + early * (1 + late)}
    assert power == pytest.approx(expected, rel=0.01)
    assert mec.centrality(table, "degree", weight="minutes") == {"u": 0.5, "v": 2, "w": 1.5}
    assert mec.evaluate(table, "immunisation", [], probability=1, weight="minutes").value < 3
    measured = table.assign(probability=[0.5, 0.2])
    keys = {"infectious_period": math.inf, "start": 0, "samples": 40_000}
    assert mec.temporal_spreading_power(measured, **keys)["w"] == pytest.approx(1.3, rel=0.01)


def test_a_number_and_its_text_are_one_node_in_a_table():
    table = pd.read_csv(io.StringIO("source,target\n1,2\n2,3\n3,guest\n"))
    assert mec.degree_centrality(table) == nx.degree_centrality(nx.path_graph([*"123", "guest"]))


def test_a_matrix_that_pandas_read_is_not_taken_for_links():
    graph = nx.relabel_nodes(nx.lollipop_graph(3, 2), lambda node: f"n{node}")
    matrix, expected = nx.to_pandas_adjacency(graph), nx.degree_centrality(graph)
    assert mec.degree_centrality(pd.read_csv(io.StringIO(matrix.to_csv()))) == expected
    headed = pd.read_csv(io.StringIO(matrix.to_csv(index=False)))
    with pytest.raises(InputError, match="may be a matrix"):
        mec.degree_centrality(headed)
    assert mec.degree_centrality(headed, format="matrix") == expected


def test_masked_cells_are_no_links():
    matrix = np.ma.masked_less([[0, 0.9, 0.1], [0.9, 0, 0.8], [0.1, 0.8, 0]], 0.5)
    assert mec.degree_centrality(matrix) == nx.degree_centrality(nx.path_graph(3))
