"""A packed file lacks the unused column, and other libraries find the same links in it."""

import gzip
import json

import networkx as nx
import pandas as pd
import pytest

from mec_experiments.bundles.trimming import trimmed

LINKS = nx.to_pandas_edgelist(nx.les_miserables_graph()).replace("Valjean", 'Jean "24601", V')
LINKS.insert(0, "remark", [f"private{row % 7}" for row in range(len(LINKS))])
GRAPH = nx.les_miserables_graph()
nx.set_node_attributes(GRAPH, "private", "email")


def write_workbook(path):
    with pd.ExcelWriter(path) as book:
        LINKS.to_excel(book, sheet_name="links", index=False)
        pd.DataFrame({"private": [1]}).to_excel(book, sheet_name="pay", index=False)


def packed(path, **options):
    arguments = {"path": str(path), "weighted": True, "directed": False, **options}
    reading = {"function": "mec_experiments.reading.file:from_file", "arguments": arguments}
    reading |= {"kind": "network", "network": "n", "inputs": [], "files": [str(path)]}
    if result := trimmed(path, [reading], None):
        path.write_bytes(result.content)
    return result


@pytest.mark.parametrize(
    ("name", "write", "read"),
    [
        ("n.csv", lambda path: LINKS.to_csv(path, index=False), pd.read_csv),
        ("n.csv.gz", lambda path: LINKS.to_csv(path, index=False), pd.read_csv),
        ("n.tsv", lambda path: LINKS.to_csv(path, sep="\t", index=False), pd.read_table),
        ("n.parquet", LINKS.to_parquet, pd.read_parquet),
        ("n.xlsx", write_workbook, lambda path: pd.concat(pd.read_excel(path, None).values())),
    ],
)
def test_a_table_keeps_its_links_and_weights_alone(tmp_path, name, write, read):
    write(tmp_path / name)
    packed(tmp_path / name)
    found = read(tmp_path / name)
    assert [*found] == ["source", "target", "weight"]
    assert found.astype(str).values.tolist() == LINKS[[*found]].astype(str).values.tolist()


@pytest.mark.parametrize(
    ("name", "write", "read"),
    [
        ("n.graphml", nx.write_graphml, nx.read_graphml),
        ("n.gexf", nx.write_gexf, nx.read_gexf),
        ("n.gml", nx.write_gml, nx.read_gml),
        (
            "n.json",
            lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
            lambda path: nx.node_link_graph(json.loads(path.read_text()), multigraph=False),
        ),
    ],
)
def test_a_graph_loses_its_unused_attributes(tmp_path, name, write, read):
    write(GRAPH, tmp_path / name)
    assert b"private" not in packed(tmp_path / name).content
    assert dict(read(tmp_path / name).degree(weight="weight")) == dict(
        GRAPH.degree(weight="weight")
    )


def test_a_column_before_one_that_is_known_by_its_number_is_blank(tmp_path):
    LINKS.to_csv(path := tmp_path / "n.csv.gz", index=False, header=False)
    assert b"private" not in gzip.decompress(packed(path, columns=["2", "3", "4"]).content)
    assert pd.read_csv(path, header=None).values[:, 1:].tolist() == LINKS.values[:, 1:].tolist()


def test_a_file_that_is_all_used_stays_as_it_is(tmp_path):
    LINKS.drop(columns="remark").to_csv(tmp_path / "n.csv", index=False)
    assert packed(tmp_path / "n.csv") is None
