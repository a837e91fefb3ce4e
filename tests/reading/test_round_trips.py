"""Random networks in every format, written by other programs where there are any, and read back."""

import json
import random

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from tests.reading.reading import read

WORDS = ["Oslo", "Lima", "Zoë", "k9", "Nord_7", "ab-c", "東京", "x.y"]


def network(seed, directed, named):
    """It has a ring, so no node is isolated and no reading is left in doubt."""
    generator = random.Random(seed)
    nodes = generator.randint(8, 40)
    graph = nx.gnm_random_graph(nodes, generator.randint(nodes, 3 * nodes), seed, directed)
    nx.add_cycle(graph, graph)
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = generator.choice([0.25, 1.0, 1.5, 40.0])
    names = {u: f"{generator.choice(WORDS)}{u}" if named else str(u + 1) for u in graph}
    return nx.relabel_nodes(graph, names)


def by_igraph(method, *arguments, **named):
    def save(graph, path):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        converted.vs["label"] = converted.vs["name"]
        getattr(converted, method)(path, *arguments, **named)

    return save


def as_text(lines):
    def save(graph, path):
        with open(path, "w", encoding="utf-8") as file:  # noqa: PTH123
            file.write("\n".join(lines(graph)) + "\n")

    return save


def as_json(convert):
    return as_text(lambda graph: [json.dumps(convert(graph))])


def rows(form, graph):
    return [form.format(*link) for link in graph.edges(data="weight")]


def matrix(graph):
    return nx.to_scipy_sparse_array(graph)


def in_file(save):
    def opened(graph, path):
        with open(path, "wb") as file:  # noqa: PTH123
            save(file, graph)

    return opened


def metis(graph):
    lists = (" ".join(f"{v} {own['weight']}" for v, own in graph[u].items()) for u in graph)
    return [f"{len(graph)} {graph.size()} 1", *lists]


# Each writer, and what it keeps: d for direction, w for weights, n for names. With u it takes only
# undirected networks, and with D only directed ones.
WRITERS = {
    "edge list": (nx.write_edgelist, "wn"),
    "weighted edge list": (nx.write_weighted_edgelist, "wn"),
    "csv": (lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path), "wn"),
    "parquet": (lambda graph, path: nx.to_pandas_edgelist(graph).to_parquet(path), "wn"),
    "ncol": (by_igraph("write_ncol"), "w"),
    "lgl": (by_igraph("write_lgl"), "w"),
    "adjacency list": (nx.write_adjlist, "n"),
    "adjacency list with commas": (
        lambda graph, path: nx.write_adjlist(graph, path, delimiter=","),
        "n",
    ),
    "matrix": (lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path), "dwn"),
    "bare matrix": (lambda graph, path: np.savetxt(path, matrix(graph).toarray()), "dw"),
    "matrix market": (in_file(lambda file, graph: scipy.io.mmwrite(file, matrix(graph))), "dw"),
    "npz": (in_file(lambda file, graph: sparse.save_npz(file, matrix(graph))), "dw"),
    "npy": (in_file(lambda file, graph: np.save(file, matrix(graph).toarray())), "dw"),
    "graphml": (nx.write_graphml, "dwn"),
    "gexf": (nx.write_gexf, "dwn"),
    "gml": (nx.write_gml, "dwn"),
    "pajek": (nx.write_pajek, "dwn"),
    "dot": (by_igraph("write_dot"), "dwn"),
    "dimacs": (by_igraph("write_dimacs", 0, 1, "weight"), "Ddw"),
    "node-link": (as_json(nx.node_link_data), "dwn"),
    "adjacency json": (as_json(nx.adjacency_data), "dwn"),
    "cytoscape": (as_json(nx.cytoscape_data), "dwn"),
    "metis": (as_text(metis), "udw"),
    "sif": (as_text(lambda g: [f"{u}\tpp\t" + "\t".join(g[u]) for u in g]), "n"),
    "triples": (as_text(lambda g: rows("{}\tknows\t{}", g)), "n"),
    "vna": (as_text(lambda g: ["*Tie data", "from to talk", *rows('"{}" "{}" {}', g)]), "Ddwn"),
    "dl": (
        as_text(
            lambda g: [
                f"DL N={len(g)}",
                "FORMAT=EDGELIST1",
                "LABELS EMBEDDED",
                "DATA:",
                *rows("{} {} {}", g),
            ]
        ),
        "Ddwn",
    ),
    "gdf": (as_text(lambda g: ["edgedef>node1,node2,weight DOUBLE", *rows("'{}',{},{}", g)]), "wn"),
    "contacts": (
        as_text(lambda g: [f"{900 + t // 3} {u} {v}" for t, (u, v) in enumerate(g.edges)]),
        "n",
    ),
    "multiplex": (
        as_text(
            lambda g: [
                f"{1 + 3 * i // g.size()} {row}" for i, row in enumerate(rows("{} {} {}", g))
            ]
        ),
        "wn",
    ),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("writer", WRITERS)
def test_a_random_network_comes_back_whatever_its_file_is_called(tmp_path, writer):
    (save, kept), path = WRITERS[writer], str(tmp_path / "network")
    for seed in range(24):
        directed = "D" in kept or (seed % 2 == 1 and "u" not in kept)
        graph = network(seed, directed, "n" in kept and seed % 4 < 2)
        save(graph, path)
        ours, _ = read(path, weighted="w" in kept, directed=None if "d" in kept else directed)
        assert ours.is_directed() == directed, seed
        assert nx.utils.edges_equal(ours.edges, graph.edges, directed=directed), seed
        if "w" in kept:
            assert all(ours[u][v]["weight"] == w for u, v, w in graph.edges(data="weight")), seed


@pytest.mark.parametrize("third", ["none", "count", "small", "share", "time", "kind"])
@pytest.mark.parametrize("shape", ["random", "hubs", "tree", "path", "star", "grid", "dense"])
def test_a_plain_edge_list_is_read_without_a_question(write, shape, third):
    for seed in range(30):
        generator, nodes = random.Random(seed), (6, 12, 40, 300, 25)[seed % 5]
        graph = {
            "random": nx.gnm_random_graph(nodes, 2 * nodes, seed, directed=seed % 2),
            "hubs": nx.barabasi_albert_graph(nodes, 2, seed),
            "tree": nx.random_labeled_tree(nodes, seed=seed),
            "path": nx.path_graph(nodes),
            "star": nx.star_graph(nodes),
            "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, nodes // 3)),
            "dense": nx.gnp_random_graph(min(nodes, 30), 0.8, seed),
        }[shape]
        links = [(u + seed % 2, v + seed % 2) for u, v in graph.edges]
        if seed % 3 == 0:
            generator.shuffle(links)
        cells = {
            "none": "",
            "count": [f" {int(generator.paretovariate(1.5))}" for _ in links],
            "small": [f" {generator.randint(1, 4)}" for _ in links],
            "share": [f" {generator.uniform(0.001, 1):.3f}" for _ in links],
            "time": [f" {1_600_000_000 + 37 * row}" for row in range(len(links))],
            "kind": [generator.choice([" kin", " work"]) for _ in links],
        }[third] or [""] * len(links)
        text = "".join(f"{u} {v}{cell}\n" for (u, v), cell in zip(links, cells, strict=True))
        ours, _ = read(write(text, "links.txt"), directed=True)
        assert {(int(u), int(v)) for u, v in ours.edges} == set(links), text
