import csv
import io
import json
import os
import pty
import subprocess

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from tests.commands import BIN

LABELS = ["=1+1", "<b>x</b>", "$a_{$", "[red]y[/]", "O'Neil, 50% & co", "-7", "007", "NA"]
LINKS = [(0, 1), (0, 2), (0, 3), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (4, 7), (5, 6)]
GRAPH = nx.Graph((LABELS[u], LABELS[v], {"weight": 1 + u}) for u, v in LINKS)
FILE = 'it\'s "my" $file_{ .csv'


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(GRAPH).rename(columns={"weight": "calls"}).to_csv(FILE, index=False)


def scores(text):
    return {
        row["node"].removeprefix("'"): float(row["score"])
        for row in csv.DictReader(io.StringIO(text))
    }


def test_a_pipe_gets_csv_with_formulas_guarded(rank):
    out, err = rank(FILE, "--weighted", "--flow", "node_teleportation", "--exit-flow")
    assert out.startswith("rank,node,score,module\n")
    assert ",'=1+1," in out
    assert ",-7," in out
    options = {"flow": "node_teleportation", "exit_flow": True, "weight": "weight"}
    assert scores(out) == mec.map_equation_centrality(GRAPH, **options)
    assert list(scores(out).values()) == sorted(scores(out).values(), reverse=True)
    assert err.startswith(f"{FILE}: 8 nodes, 10 links")
    assert len(err.splitlines()) == 1


def test_a_centrality_that_needs_no_modules_searches_for_them_only_on_request(rank, monkeypatch):
    found = pd.read_csv(io.StringIO(rank(FILE).out), index_col="node")["module"].to_dict()
    for flag in ("--detector=infomap", "--trials=10", "--option=detector.trials=10"):
        out = rank(FILE, "--centrality=degree", flag).out
        assert pd.read_csv(io.StringIO(out), index_col="node")["module"].to_dict() == found
    monkeypatch.setattr("infomap.run", None)
    assert rank(FILE, "--centrality=degree").out.startswith("rank,node,score\n")


def test_a_terminal_gets_a_table_in_which_labels_are_text():
    ours, theirs = pty.openpty()
    subprocess.run(
        [BIN / "mec-rank", FILE], stdout=theirs, check=True, env=os.environ | {"COLUMNS": "80"}
    )
    shown = os.read(ours, 10_000).decode()
    assert [label for label in LABELS if f"  {label} " not in shown] == []
    assert "0.228227" in shown


def test_parquet_json_and_graphml_keep_labels_exact(rank, tmp_path):
    for suffix in ("parquet", "json", "graphml"):
        rank(FILE, "--output", f"ranks.{suffix}")
    rows = pd.read_parquet("ranks.parquet").to_dict("records")
    assert {row["node"]: row["score"] for row in rows} == mec.map_equation_centrality(
        GRAPH, weight=None
    )
    assert json.loads((tmp_path / "ranks.json").read_text()) == rows
    graph = nx.read_graphml("ranks.graphml")
    assert nx.utils.edges_equal(graph.edges, GRAPH.edges)
    assert all(
        graph.nodes[r["node"]].items() >= {("score", r["score"]), ("module", r["module"])}
        for r in rows
    )


def test_our_csv_reads_back_as_scores_and_as_a_partition(rank, tmp_path):
    rank(FILE, "--output", "ranks.csv")
    again = rank(
        FILE,
        "--centrality",
        "file",
        "--option",
        "centrality.path=ranks.csv",
        "--partition",
        "ranks.csv",
    )
    assert again.out == (tmp_path / "ranks.csv").read_text()


def test_a_plot_shows_labels_as_text(rank, tmp_path):
    rank(FILE, "--plot", "plot.svg")
    assert "<!-- $a_{$ -->" in (tmp_path / "plot.svg").read_text()


def test_any_centrality_detector_and_option_can_be_chosen(rank):
    chosen = (
        "--centrality",
        "pagerank",
        "--option",
        "centrality.teleportation=0.3",
        "--detector",
        "louvain",
    )
    assert scores(rank(FILE, *chosen).out) == pytest.approx(
        nx.pagerank(GRAPH, 0.7, weight=None, tol=1e-13)
    )
    assert scores(
        rank(FILE, "--centrality", "networkx.closeness_centrality").out
    ) == nx.closeness_centrality(GRAPH)
    assert len(scores(rank(FILE, "--top", "3").out)) == 3


def test_stability_gives_the_range_of_ranks_over_other_searches(rank):
    graph = nx.gnm_random_graph(150, 400, seed=1)
    nx.write_edgelist(graph, "vague.txt", data=False)
    search = "vague.txt", "--detector", "anneal", "--rounds", "1"
    plain = pd.read_csv(io.StringIO(rank(*search).out))
    printed = rank("--stability", *search, "--searches", "3")
    ranges = pd.read_csv(io.StringIO(printed.out))
    assert ranges[plain.columns].equals(plain)
    assert ranges["rank"].between(ranges["best_rank"], ranges["worst_rank"]).all()
    assert (ranges["best_rank"] < ranges["worst_rank"]).sum() > 50
    assert f"{(ranges['worst_rank'] <= 20).sum()} of the top 20 nodes stay" in printed.err
    for fixed in ("--centrality=degree", "--detector=one_level"):
        printed = rank("vague.txt", "--stability", fixed)
        ties = pd.read_csv(io.StringIO(printed.out))
        assert ties["best_rank"].equals(ties["worst_rank"])
        assert "involves no search" in printed.err
        assert "stay" not in printed.err
    sampled = "--centrality=betweenness", "--option=centrality.sources=5"
    printed = rank("vague.txt", "--stability", *sampled)
    assert pd.read_csv(io.StringIO(printed.out)).eval("best_rank < worst_rank").sum() > 50
    assert "runs with different seeds" in printed.err
    ours = mec.map_equation_centrality(
        mec.read_network("vague.txt"), detector={"like": "anneal", "rounds": 1}
    )
    assert scores(rank(*search).out) == pytest.approx(ours)


def test_a_set_of_nodes_is_scored_together(rank):
    assert float(rank(FILE, "--set", LABELS[0], LABELS[3]).out) == pytest.approx(0.291886, abs=1e-6)


def test_trajectories_are_the_network_and_its_flow(rank, write):
    path = write("a b hub a b hub a\nx y hub x y hub x\n" * 5, "paths.txt")
    ranked = scores(rank("--trajectories", path).out)
    assert ranked == scores(rank(path, "--trajectories").out)
    assert ranked["hub"] == pytest.approx(2 * ranked["a"], rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.csv"], "nowhere.csv does not exist"),
        ([FILE, "--centrality", "degre"], "Did you mean 'degree'"),
        ([FILE, "--flow", "precomputed"], "Add --option flow.path="),
        ([FILE, "--output", "ranks.xls"], "must end in"),
        ([FILE, "--output", FILE], "would overwrite the input"),
        ([FILE, "--set", "nobody"], "lacks: 'nobody'"),
        ([FILE, "--top", "0"], "--top: must be greater"),
    ],
)
def test_a_mistake_ends_with_its_message(rank, capfd, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        rank(*arguments)
    assert message in capfd.readouterr().err.splitlines()[-1]


def test_weights_reach_a_function_of_networkx_and_are_never_ignored(rank, capfd):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    nx.write_weighted_edgelist(graph, "karate.txt")
    printed = rank("karate.txt", "--weighted", "--centrality=networkx.betweenness_centrality")
    assert scores(printed.out) == pytest.approx(nx.betweenness_centrality(graph, weight="weight"))
    assert "warning" not in printed.err
    with pytest.raises(SystemExit):
        rank("karate.txt", "--weighted", "--centrality=gravity")
    assert "gravity has no weighted form" in capfd.readouterr().err
