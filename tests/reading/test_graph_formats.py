import csv

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io

from mec_experiments.errors import InputError
from tests.graphs import awkward
from tests.reading.reading import read, weights


def links(graph, rename=str):
    order = tuple if graph.is_directed() else sorted
    return {(*order((rename(u), rename(v))),): w for u, v, w in graph.edges(data="weight")}


def through_igraph(method):
    def save(graph, path):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        getattr(converted, method)(path)

    return save


WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "igraph graphml": through_igraph("write_graphml"),
    "igraph gml": through_igraph("write_gml"),
    "igraph pajek": through_igraph("write_pajek"),
    "matrix": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "german matrix": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(
        path, sep=";", decimal=","
    ),
    "matrix from r": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(
        path, sep=" ", index_label=False
    ),
    "matrix without row labels": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(
        path, index=False
    ),
    "matrix in excel": lambda graph, path: nx.to_pandas_adjacency(graph).to_excel(path),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_programs_write_is_read_whole(tmp_path, writer, directed):
    graph = nx.relabel_nodes(awkward(1, directed), lambda node: f"é & <{node}>")
    nx.set_edge_attributes(
        graph, {(u, v): float(w) for u, v, w in graph.edges(data="weight")}, "weight"
    )
    path = str(tmp_path / "any.xlsx")
    WRITERS[writer](graph, path)
    ours, _ = read(path, weighted=True)
    assert ours.is_directed() == directed
    assert set(ours) == set(graph)
    assert links(ours) == links(graph)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", ["sparse", "dense", "general", "bare"])
def test_unlabelled_matrices_number_their_nodes_from_one(tmp_path, directed, form):
    graph, path = awkward(1, directed), tmp_path / "a.mtx"
    matrix = nx.to_scipy_sparse_array(graph, range(len(graph)))
    if form == "bare":
        np.savetxt(path, matrix.toarray())
    else:
        symmetry = "general" if directed or form == "general" else "symmetric"
        scipy.io.mmwrite(path, matrix.toarray() if form == "dense" else matrix, symmetry=symmetry)
    ours, _ = read(path, weighted=True)
    assert len(ours) == len(graph)
    assert links(ours) == links(graph, lambda node: str(node + 1))


def test_pajek_sections_are_merged_and_edges_among_arcs_go_both_ways(write):
    text = '*Vertices 4\n1 "a b"\n*Arcs :1 "x"\n1 2 2.5 c Blue\n*Edges\n2 3\n*Arcslist\n1 2 3\n'
    expected = {("a b", "2"): 3.5, ("a b", "3"): 1, ("2", "3"): 1, ("3", "2"): 1}
    assert weights(write(text), directed=None) == expected
    assert "4 nodes" in read(write(text))[1]
    assert not read(write("*vertices 2\n*arcs\n*edges\n1 2\n"))[0].is_directed()


def test_gml_may_repeat_links_and_labels(write):
    nodes = 'node [ id 1 label "x" ] node [ id 2 label "x" ] node [ id 3 ]'
    graph, summary = read(write(f"graph [ directed 1 {nodes} {'edge [ source 1 target 2 ] ' * 2}]"))
    assert (list(graph), list(graph.edges)) == (["1", "2", "3"], [("1", "2")])
    assert "1 repeat merged" in summary
    assert "share a name" in summary


def test_graphml_has_default_weights_and_a_declared_encoding(write):
    text = """<?xml version="1.0" encoding="ISO-8859-2"?><graphml>
    <key id="w" for="edge" attr.name="Weight"><default>3</default></key>
    <graph edgedefault="directed">
    <node id="Łódź"/><node id="b"/><edge source="Łódź" target="b"/></graph></graphml>"""
    assert weights(write(text.encode("iso-8859-2"))) == {("Łódź", "b"): 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not among the nodes 1 to 2"),
        ("*Vertices 2\n*Edges\n1 2 -1\n", "line 3: the weight -1 is negative"),
        (
            "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3: the node '2' is not declared",
        ),
        ("graph [\nnode [ id 1 ]\nedge [ source 1", "cut off"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n",
            "1 entries, and declares 2",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1\n", "line 3: the weight -1"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 3 1\n1 2\n", "line 2: .* square"),
        ("<graphml><graph>\n<node id='a'></graph>", "line 2: not well-formed"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ('{"nodes": [], "links": []}', "is JSON"),
    ],
)
def test_a_broken_file_is_refused_with_its_place(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(text), weighted=True)


def test_the_reference_inputs_read_as_expected(reference):
    with (reference / "inputs" / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    assert len(cases) >= 19
    for case in cases:
        path = reference / "inputs" / case["file"]
        if not case["nodes"]:
            with pytest.raises(
                InputError, match="line 3" if "line 3" in case["note"] else "no links"
            ):
                read(path)
            continue
        says_directed = "header says directed" in case["note"]
        assert not says_directed or read(path)[0].is_directed()
        graph, _ = read(path, weighted=False, directed=False if says_directed else None)
        expected = int(case["nodes"]), int(case["links"]), case["directed"] == "yes"
        assert (len(graph), len(graph.edges), graph.is_directed()) == expected, case
        if "same as clean.csv" in case["note"]:
            assert links(graph) == links(
                read(reference / "inputs" / "clean.csv", weighted=False)[0]
            )
    with pytest.raises(InputError, match="line 3"):
        read(reference / "inputs" / "negative_weight.csv")


@pytest.mark.parametrize(
    ("nodes", "pairs", "expected"),
    [
        ("a\n#b\n// note\n# note\n%c", "#b,a\n% note\n%c,#b", {("#b", "a"), ("#b", "%c")}),
        ("#a\n#b", "#a,#b", {("#a", "#b")}),
        ("1\n#note\n2\n3", "1,2\n#1,3\n2,3", {("1", "2"), ("2", "3")}),
    ],
)
def test_gdf_tells_hashtags_from_comments(write, nodes, pairs, expected):
    text = f"#made today\nnodedef>name VARCHAR\n{nodes}\nedgedef>node1,node2\n{pairs}\n"
    graph, _ = read(write(text))
    assert set(links(graph)) == expected
    assert set(graph) == {node for pair in expected for node in pair}
