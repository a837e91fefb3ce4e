"""One sweep with the user's own functions, some of them broken, on a file with awkward names."""

import networkx as nx
import pytest
from mlflow import MlflowClient

import mec_experiments as mec
from mec_experiments.config.composition import quoted
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import own_seed
from tests.commands import add_database, run, sweep, table

NAME = 'it\'s "$HOME" <b>&_{ [red]'
LABELS = ["=1+1", "<img src=x onerror=alert(1)>", "$a_{$", "[red]y", "</script>", "007"]
MINE = """
import os
import networkx as nx

def flow_in_module(graph, *, partition, visit_rates, seed, power=1):
    return {u: visit_rates[u] ** power + partition[u] + seed % 100 for u in graph}

def two_best(graph):
    return ["007", "=1+1"]

def raises(graph):
    return 1 / 0

def not_a_number(graph):
    return dict.fromkeys(graph, float("nan"))

def incomplete(graph):
    return {"007": 1}

def kills_its_worker(graph):
    os._exit(1)

def halves(graph):
    return [set(list(graph)[:17]), set(list(graph)[17:])]

def neighbours(graph, seeds, *, hops):
    return len(nx.multi_source_dijkstra_path_length(graph, set(seeds), hops)) / len(graph)

def links_left(graph, seeds):
    return graph.size() - len(graph.edges(seeds)) - 60

def own_metric(graph, seeds, metric):
    return len(metric) / 10
"""
BROKEN = ("raises", "not_a_number", "incomplete", "kills_its_worker")
GRAPH = nx.relabel_nodes(
    nx.Graph(nx.karate_club_graph().edges), lambda u: [*LABELS, str(u)][min(u, 6)]
)
OVERRIDES = (
    "networks=[file,power]",
    f"networks.file.path={quoted(NAME + '.csv')}",
    "netzschleuder.mirror=.",
    "flows=node_teleportation",
    "centralities=[degree,file]",
    "centralities.file.path=scores.csv",
    "processes=linear_threshold",
    "cluster.retries=1",
    "+centralities.closeness={_target_:networkx.closeness_centrality,wf_improved:false}",
    "+centralities.flow={_target_:mine.flow_in_module,power:2}",
    "+centralities.edited._target_=edited.score",
    *(f"+centralities.{name}._target_=mine.{name}" for name in ("two_best", *BROKEN)),
    "+detectors.halves._target_=mine.halves",
    "+processes.nearby={_target_:mine.neighbours,hops:1}",
    "+processes.cut={_target_:mine.links_left,metric:links_left,lower_is_better:true}",
    "+processes.own={_target_:mine.own_metric,metric:abc}",
)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugins")
    (folder / "mine.py").write_text(MINE)
    (folder / "edited.py").write_text("def score(graph):\n    return {u: len(u) for u in graph}\n")
    nx.write_edgelist(GRAPH, folder / f"{NAME}.csv", comments=None, delimiter=",", data=False)
    rows = (f"{u.replace('=1', chr(39) + '=1')},{-k}\n" for u, k in GRAPH.degree)
    (folder / "scores.csv").write_text("node,score\n" + "".join(rows))
    add_database(folder)
    return folder, sweep(folder, *OVERRIDES, "figures=true", "tracking.enabled=true", code=1)


def scores(folder, query, output="out"):
    return dict(table(folder, "scores", output).query(query)[["node", "score"]].values)


def test_plug_ins_get_their_arguments_and_give_their_results(swept):
    folder, _ = swept
    assert scores(folder, "centrality == 'closeness'") == pytest.approx(
        nx.closeness_centrality(GRAPH)
    )
    assert scores(folder, "centrality == 'file'") == {u: -k for u, k in GRAPH.degree}
    assert scores(folder, "centrality == 'two_best'") == dict.fromkeys(GRAPH, 0) | {
        "007": 2,
        "=1+1": 1,
    }
    rows = table(folder, "scores").query("centrality == 'flow' and detector == 'halves'")
    rates = nx.pagerank(GRAPH, tol=1e-14)
    assert rows["module"].tolist() == [1] * 17 + [2] * 17
    seed = own_seed(from_networkx(GRAPH), 42)
    assert rows["score"].tolist() == pytest.approx(
        [rates[r.node] ** 2 + r.module + seed % 100 for r in rows.itertuples()], abs=1e-10
    )
    reach = table(folder, "curves").query("centrality == 'two_best' and metric == 'reach'").iloc[0]
    assert (reach["setting"], reach["value"]) == ("hops=1", (1 + GRAPH.degree["007"]) / 34)


def test_a_plug_in_process_names_its_metric_and_which_way_is_better(swept):
    folder, _ = swept
    board = table(folder, "leaderboard").query("process == 'cut'")
    assert set(board["metric"]) == {"links_left"}
    assert board["mean"].is_monotonic_increasing
    assert board["centrality"].iloc[-1] == "file"  # it takes the lowest degrees first
    (folder / "again").mkdir()
    run("mec-report", "../out", "--output", ".", cwd=folder / "again")  # where no plug-in is
    assert "links left ↓" in (folder / "again" / "report.html").read_text()


def test_a_key_that_the_function_names_stays_its_argument(swept):
    rows = table(swept[0], "curves").query("process == 'own'")
    assert {*zip(rows["setting"], rows["metric"], rows["value"], strict=True)} == {
        ("metric=abc", "reach", 0.3)
    }


def test_a_failure_costs_only_its_own_cells_and_says_why(swept):
    folder, result = swept
    failures = dict(table(folder, "failures")[["stage", "message"]].values)
    assert set(failures) == {"network", *(f"scores {name}" for name in BROKEN)}
    assert 'mine.py", line 12, in raises' in failures["scores raises"]
    assert "not finite numbers" in failures["scores not_a_number"]
    assert "misses the nodes" in failures["scores incomplete"]
    assert "died 2 times" in failures["scores kills_its_worker"]
    assert result.stderr.count("power was not found") == 1
    assert "Traceback" not in result.stderr
    judged = set(table(folder, "curves").query("metric == 'activation'")["centrality"])
    assert judged == {"degree", "file", "closeness", "flow", "edited", "two_best"}


def test_editing_a_module_recomputes_none_of_our_measures_or_a_librarys(swept):
    folder, _ = swept
    (folder / "edited.py").write_text("def score(graph):\n    return {u: -len(u) for u in graph}\n")
    working = [override for override in OVERRIDES if not override.endswith(BROKEN)]
    sweep(folder, *working, "output_dir=edit", code=1)
    timings = (folder / "edit" / "timings.csv").read_text().splitlines()
    ran = {line.split(",scores,")[1].split(",")[0] for line in timings if ",scores," in line}
    assert {"edited"} <= {detail.split()[0] for detail in ran} <= {"edited", "flow", "two_best"}
    assert scores(folder, "centrality == 'edited'", "edit")["007"] == -3


def test_names_stay_text_in_tables_the_terminal_and_mlflow(swept):
    folder, result = swept
    assert f"{NAME}.csv: 34 nodes" in result.stderr
    assert mec.load_results(folder / "out")["networks"]["network"].tolist() == [NAME]
    latex = (folder / "out" / "tables" / "overview.tex").read_text()
    assert r"\$HOME\texttt{\char34} \textless{}b\textgreater{}\&\_\{ {[}red{]}" in latex
    assert r"\<b\>" in (folder / "out" / "tables" / "overview.md").read_text()
    runs = MlflowClient(f"sqlite:///{folder}/mlflow.db").search_runs(["1"], "tags.kind = 'cell'")
    assert {run.data.params["network"] for run in runs} == {NAME}


def test_names_stay_text_in_the_report(swept, page):
    page.goto((swept[0] / "out" / "report.html").as_uri())
    assert page.locator("figcaption").all_text_contents() == [NAME]
    assert set(LABELS) <= set(page.locator("#top td").all_text_contents())
    assert page.locator("main img, main b").count() == 0
    assert "ZeroDivisionError" in page.locator("#failures").text_content()
