"""Every function takes a network in any form, and answers in the user's own nodes."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import mec_experiments as mec
from tests.graphs import both_directions


def graph_of(directed):
    graph = nx.gnm_random_graph(12, 30, 3, directed)
    graph.add_edge(0, 0)
    nx.set_edge_attributes(graph, {(u, v): 1 + (u * v) % 4 for u, v in graph.edges}, "weight")
    return graph


def saved(graph, folder):
    nx.write_graphml(graph, folder / "graph.graphml")
    return folder / "graph.graphml"


FORMS = {
    "igraph": lambda graph, _: igraph.Graph.from_networkx(graph),
    "numpy": lambda graph, _: nx.to_numpy_array(graph),
    "csr": lambda graph, _: nx.to_scipy_sparse_array(graph),
    "lil matrix": lambda graph, _: sparse.lil_matrix(nx.to_numpy_array(graph)),
    "labelled matrix": lambda graph, _: nx.to_pandas_adjacency(graph).iloc[:, ::-1],
    "links": lambda graph, _: nx.to_pandas_edgelist(graph)[["weight", "target", "source"]],
    "path": saved,
}
CALLS = [
    lambda G, node, **keys: mec.map_equation_centrality(G, **keys),
    lambda G, node, **keys: mec.centrality(G, "pagerank", **keys),
    lambda G, node, **keys: mec.degree_centrality(G, **keys),
    lambda G, node, **keys: mec.modularity_vitality(G, **keys),
    lambda G, node, **keys: mec.find_modules(G, **keys),
    lambda G, node, **keys: mec.map_equation_set_score(G, [node(1), node(2)], **keys),
    lambda G, node, **keys: mec.threshold_curve(G, [node(3), node(5)], **keys),
    lambda G, node, **keys: mec.evaluate(G, "activation", [node(3), node(5)], **keys).value,
]


@both_directions
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_what_the_networkx_graph_gives(form, weight, directed, tmp_path):
    graph = graph_of(directed)
    other, node = FORMS[form](graph, tmp_path), str if form == "path" else int
    keys = {"weight": weight, "directed": directed if form == "links" else None}
    for call in CALLS:
        expected = call(graph, int, weight=weight)
        if isinstance(expected, dict) and 0 in expected:
            expected = {node(u): value for u, value in expected.items()}
        assert call(other, node, **keys) == expected


def test_results_are_keyed_by_the_users_own_nodes():
    star = igraph.Graph.TupleList([("hub", "a"), ("hub", "b"), ("hub", "c")])
    assert mec.choose(star, "dismantling", 1, effort=0.01).picks == ["hub"]
    mixed = pd.DataFrame({"from": [1, 1], "to": ["x", (2, 3)], "year": 2020})
    assert mec.degree_centrality(mixed) == {1: 1.0, "x": 0.5, (2, 3): 0.5}
    assert [*map(type, mec.degree_centrality(pd.DataFrame([[1, 2], [2, 3], [3, 4]])))] == [int] * 4


def test_a_matrix_is_directed_as_it_looks_or_as_it_is_said_to_be():
    triangle = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
    keys = {"probability": 1}
    assert mec.spreading_power(triangle, **keys) == {0: 3, 1: 2, 2: 1}
    assert mec.spreading_power(triangle, **keys, directed=False) == {0: 3, 1: 3, 2: 3}
    assert mec.degree_centrality(triangle + triangle.T, directed=True) == {0: 1, 1: 2, 2: 1}


@pytest.mark.parametrize(
    ("G", "keys", "message"),
    [
        (np.zeros((3, 2)), {}, "must be square"),
        (np.array([[0, -1], [1, 0]]), {}, "not negative"),
        (sparse.csr_array([[0, np.nan], [1, 0]]), {}, "finite"),
        (np.array([["a", "b"], ["c", "d"]]), {}, "must hold numbers"),
        (pd.DataFrame({"x": [1], "z": [2], "q": [3]}), {}, "Set columns"),
        (pd.DataFrame({"source": [1, None], "target": [2, 3]}), {}, "row 1: the node .* missing"),
        (pd.DataFrame({"source": [1], "target": [2]}), {"weight": "km"}, "no column 'km'"),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "a"]}), {}, "share a name"),
        (igraph.Graph([(0, 1)]), {"weight": "km"}, "No link has the attribute 'km'"),
        ("absent.csv", {}, "does not exist"),
        ([(0, 1)], {}, "not a list"),
    ],
)
def test_what_is_no_network_is_refused(G, keys, message):
    with pytest.raises(mec.InputError, match=message):
        mec.degree_centrality(G, **keys)


@pytest.mark.parametrize("convert", [lambda column: column, pd.to_datetime])
@pytest.mark.parametrize("ends", [("Badge A", "Badge B"), ("u", "v")])
def test_the_dates_of_an_interval_are_never_taken_for_nodes(convert, ends):
    starts = pd.Series(["2026-03-02 10:00", "2026-03-02 09:00"])
    stops = pd.Series(["2026-03-02 10:05", "2026-03-02 11:00"])
    table = pd.DataFrame({ends[0]: ["a", "b"], ends[1]: ["b", "c"]})
    table = table.assign(Start=convert(starts), End=convert(stops))
    assert mec.degree_centrality(table) == {"a": 0.5, "b": 1.0, "c": 0.5}
    keys = {"probability": 1, "infectious_period": "inf", "start": "2026-03-02 09:00"}
    assert mec.temporal_spreading_power(table, **keys) == {"a": 2, "b": 3, "c": 3}
