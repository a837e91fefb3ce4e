"""`--output` and `--plot`: what they may replace, and labels that their formats find hard."""

import csv
import os
import stat
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pytest

from mec_experiments.cli.terminal import make_console
from mec_experiments.handover import workbook
from mec_experiments.reading.file import name_of

SCORES = "node,score\na,1\nb,2\nc,3\n"
PLUGINS = {
    "takes": "def score(graph, files):\n    return dict(graph.degree)",
    "opens": "def score(graph):\n    try:\n        open('scores.csv').close()\n"
    "    except Exception:\n        pass\n    return dict(graph.degree)",
    "loads": "open('scores.csv').close()\ndef score(graph):\n    return dict(graph.degree)",
    "slow": "def score(graph):\n    open('searched', 'w').close()\n    return dict(graph.degree)",
}
FROM_FILE = "--centrality=file", "--option=centrality.path=scores.csv"
ODD = {"a\x1b[2J": r"a\x1b[2J", "b\uffff": r"b\uffff", "$\\textsc{c}$": "$\\textsc{c}$"}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("links.csv").write_text("source,target\na,b\nb,c\n")
    Path("odd.csv").write_text("source,target\n{0},{1}\n{1},{2}\n".format(*ODD))
    Path("scores.csv").write_text(SCORES)
    Path("soft.csv").symlink_to("scores.csv")
    Path("hard.svg").hardlink_to("scores.csv")
    Path("source.csv").symlink_to("slow.py")
    Path("parts").mkdir()
    Path("parts/links.csv").write_text(SCORES)
    for name, source in PLUGINS.items():
        Path(f"{name}.py").write_text(source)
    yield
    for name in PLUGINS:
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    "arguments",
    [
        [*FROM_FILE, "--output=scores.csv"],
        [*FROM_FILE, "--output=soft.csv"],
        [*FROM_FILE, "--plot=hard.svg"],
        ["--option=detector.path=soft.csv", "--detector=file", "--output=parts/../scores.csv"],
        ["--centrality=file", "--option=centrality.path=parts", "--output=parts/links.csv"],
        ["--centrality=takes.score", "--option=centrality.files=[scores.csv]", "--output=soft.csv"],
        ["--centrality=opens.score", "--output=scores.csv"],
        ["--centrality=loads.score", "--output=scores.csv"],
        ["--centrality=slow.score", "--output=source.csv"],
    ],
)
def test_no_input_is_replaced(rank, capfd, arguments):
    inputs = [*map(Path, ("scores.csv", "hard.svg", "slow.py", "parts/links.csv"))]
    before = [path.read_text() for path in inputs]
    with pytest.raises(SystemExit, match="2"):
        rank("links.csv", *arguments)
    assert "would overwrite the input" in capfd.readouterr().err
    assert [path.read_text() for path in inputs] == before


def test_the_named_file_is_replaced_through_its_symlink_and_keeps_its_permissions(rank):
    Path("scores.csv").chmod(0o640)
    rank("links.csv", "--centrality=degree", "--output=soft.csv")
    assert Path("soft.csv").is_symlink()
    assert next(csv.DictReader(Path("scores.csv").read_text().splitlines()))["node"] == "b"
    assert stat.S_IMODE(Path("scores.csv").stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("file", "flag", "message"),
    [
        ("links.csv", "--output=links.csv/a.csv", "Cannot write"),
        ("links.csv", "--plot=links.csv/a.png", "Cannot write"),
        ("links.csv", "--output=folder.csv", "it is a folder"),
        ("links.csv", f"--output=new/{'x' * 300}.csv", "too long"),
        ("links.csv", "--output=a.xlsx", "A sheet holds 2 rows, and not 3"),
        ("odd.csv", "--output=a.graphml", r"XML cannot hold the labels 'a\x1b[2J', 'b\uffff'"),
    ],
)
def test_what_cannot_be_written_is_found_before_the_search(
    rank, capfd, monkeypatch, file, flag, message
):
    monkeypatch.setattr(workbook, "MOST_ROWS", 2)
    Path("folder.csv").mkdir()
    with pytest.raises(SystemExit, match="2"):
        rank(file, "--centrality=slow.score", flag)
    assert message in capfd.readouterr().err
    assert not Path("searched").exists()


def test_labels_that_xml_cannot_hold_are_shown_as_escapes(rank):
    rank("odd.csv", "--centrality=degree", "--output=a.xlsx", "--plot=a.svg")
    rank("odd.csv", "--centrality=degree", "--output=a.html")
    cells = {cell for row in openpyxl.load_workbook("a.xlsx")["The ranking"].values for cell in row}
    assert {*ODD.values()} <= cells
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    for text in (Path("a.svg").read_text(), Path("a.html").read_text()):
        assert all(shown in text for shown in ODD.values())
        assert not {"\x1b", "\uffff"} & {*text}


def test_a_name_from_the_table_of_nodes_does_not_spoil_graphml(rank):
    Path("names.csv").write_text("node,name\na,{}\nb,{}\nc,{}\n".format(*ODD))
    rank("links.csv", "--centrality=degree", "--nodes=names.csv", "--output=a.graphml")
    assert [name for _, name in nx.read_graphml("a.graphml").nodes("name")] == [*ODD.values()]


def test_a_network_named_after_an_undecodable_file_gets_a_name_that_tables_can_hold():
    assert name_of(os.fsdecode(b"caf\xe9.csv")) == r"caf\udce9"


def test_no_line_steers_the_terminal(capfd):
    make_console().print("a\x1b[2J\udcff\nb")
    assert capfd.readouterr().out == "a\\x1b[2J\\udcff\nb\n"
