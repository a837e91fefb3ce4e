"""Rankings meet only what is known, and processes what is true."""

import io
import json

import networkx as nx
import pandas as pd
import pytest
from mlflow import MlflowClient

import mec_experiments as mec
from mec_experiments.config.composition import compose_settings
from mec_experiments.sweep.plan import make_plan
from tests.commands import add_database, sweep, table
from tests.spreading.simulations import threshold_cascade

GRAPH = nx.relabel_nodes(nx.powerlaw_cluster_graph(60, 3, 0.5, seed=1), str)
SPY = """
import json, pathlib

def score(graph, *, partition, visit_rates, seed):
    seen = {"links": [*graph.edges], "nodes": [*graph], "seed": seed}
    pathlib.Path(f"seen_{graph.size()}.json").write_text(json.dumps(seen))
    return {u: visit_rates[u] + partition[u] for u in graph}
"""
GRID = (
    *("networks=file", "flows=link_teleportation", "fractions=[0.1,0.2]"),
    *("centralities=[map_equation,degree,random,tailored]", "centralities.tailored.effort=0.02"),
    *("+centralities.spy._target_=spy.score", "processes.sir.samples=40"),
)
LINKS = {"complete": 171, "missing=0.3": 120, "false=0.2": 205}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    (folder / "spy.py").write_text(SPY)
    nx.write_adjlist(GRAPH, folder / "true.adjlist")
    add_database(folder)
    sweep(
        folder,
        *(*GRID, "networks.file.path=true.adjlist", "figures=true", "tracking.enabled=true"),
        "scenarios=[complete,missing_links,false_links]",
        *("scenarios.missing_links.shares=0.3", "scenarios.false_links.shares=[0.2]"),
    )
    return folder


def seen_under(folder, scenario):
    seen = json.loads((folder / f"seen_{LINKS[scenario]}.json").read_text())
    graph = nx.empty_graph(seen["nodes"])
    graph.add_edges_from(seen["links"])
    return graph, seen["seed"]


def test_every_ranking_is_what_it_would_be_if_the_hidden_links_had_never_existed(folder):
    known, seed = seen_under(folder, "missing=0.3")
    assert set(known) == set(GRAPH)
    assert all(GRAPH.has_edge(*link) for link in known.edges)
    nx.write_gml(known, folder / "known.gml")
    sweep(folder, *GRID, "networks.file.path=known.gml", "output_dir=alone", "cache_dir=other")
    assert seed == seen_under(folder, "missing=0.3")[1]  # which that sweep has written anew
    for name in ("scores", "partitions", "agreement"):
        within = table(folder, name).query("scenario == 'missing=0.3'").reset_index(drop=True)
        alone = table(folder, name, "alone")
        pd.testing.assert_frame_equal(
            *(rows.drop(columns=["network", "scenario"]) for rows in (within, alone))
        )


def test_no_path_of_stages_leads_from_the_true_network_to_scores_but_through_the_scenario():
    plan = make_plan(
        compose_settings(["experiment=benchmark", "networks=lfr", "scenarios=missing_links"])
    )

    def sources(stage):
        if stage.kind == "scenario":
            return {stage.function.__name__}
        return {stage.kind}.union(*map(sources, stage.inputs.values()))

    reached = set().union(*(sources(stage) for stage in plan.stages if stage.kind == "scores"))
    kinds = {"scores", "codebooks", "partition", "flow", "process", "view", "seed", "field"}
    assert reached == {*kinds, "as_known"}


@pytest.mark.parametrize("scenario", LINKS)
def test_the_process_runs_on_the_true_network(folder, scenario):
    mine = "scenario == @scenario and centrality == 'degree'"
    scores = table(folder, "scores").query(mine).sort_values("rank")
    degrees = nx.degree_centrality(seen_under(folder, scenario)[0])
    assert scores.set_index("node")["score"].to_dict() == pytest.approx(degrees)
    activation = table(folder, "curves").query(f"{mine} and metric == 'activation'")["value"]
    expected = [len(threshold_cascade(GRAPH, scores["node"][:k], 0.5)) / 60 for k in (6, 12)]
    assert activation.tolist() == expected


def test_each_case_is_a_contest_and_all_share_one_spreading_power(folder):
    board = table(folder, "leaderboard").query("metric == 'activation'")
    assert board.groupby("scenario")["mean_rank"].sum().to_dict() == dict.fromkeys(LINKS, 15)
    assert table(folder, "spreading_power")["scenario"].tolist() == ["complete"] * 60
    assert set(pd.read_csv(folder / "out" / "costs.csv")["scenario"]) == set(LINKS)


def test_the_loss_is_how_much_worse_a_ranking_does_than_on_the_complete_network(folder):
    means = table(folder, "curves").groupby(["metric", "centrality", "scenario"])["value"].mean()
    losses = pd.read_parquet(folder / "out" / "tables" / "losses.parquet")
    assert losses["networks"].tolist() == [1] * (4 * 5 * 2)
    for row in losses.itertuples():
        change = means[row.metric, row.centrality, row.scenario]
        change -= means[row.metric, row.centrality, "complete"]
        assert row.loss == pytest.approx(change if row.metric == "imprecision" else -change)
    assert "Do the rankings survive" in (folder / "out" / "report.html").read_text()
    figures = {path.stem for path in (folder / "out" / "figures").glob("*.pdf")}
    assert {"loss-imprecision-sir-1x-false_links", "imprecision-sir-1x-missing0.3"} <= figures


def test_mlflow_has_a_run_per_cell_and_scenario(folder):
    runs = MlflowClient(f"sqlite:///{folder}/mlflow.db").search_runs(
        ["1"], "params.centrality = 'degree' and params.process = 'sir'"
    )
    logged = {run.data.params["scenario"]: run.data.metrics["mean_imprecision"] for run in runs}
    board = table(folder, "leaderboard").query("centrality == 'degree' and metric == 'imprecision'")
    assert logged == pytest.approx(board.set_index("scenario")["mean"].to_dict())


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("flows=multilayer", "does not go with flows.multilayer"),
        (f"+detectors.mine={{like:file,path:'{__file__}'}}", "does not go with detectors.mine"),
        (f"+centralities.r={{like:file,path:'{__file__}'}}", "does not go with centralities.r"),
        ("scenarios.missing_links.shares=1", "must be less than 1"),
        ("scenarios.missing_links.shares=[]", "has no setting"),
        ("+scenarios.again={like:missing_links}", "both have the setting missing=0.1"),
    ],
)
def test_what_would_know_the_hidden_links_or_makes_no_sense_is_refused(override, message):
    with pytest.raises(mec.InputError, match=message):
        compose_settings(["scenarios=missing_links", override])


def test_stability_can_hide_links(rank, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    star_and_ring = nx.disjoint_union(nx.star_graph(30), nx.cycle_graph(30))
    nx.write_edgelist(star_and_ring, "both.txt", data=False)
    flags = "both.txt", "--centrality=degree", "--top=3"
    printed = rank(*flags, "--stability", "--missing-links=0.3")
    rows, plain = (pd.read_csv(io.StringIO(text.out)) for text in (printed, rank(*flags)))
    assert rows[plain.columns].equals(plain)
    assert rows["worst_rank"][0] == 1
    assert rows["worst_rank"][1] > 10
    assert "1 of the top 3 nodes stay there in all 9 runs that each lack 30 %" in printed.err
    assert "of the links (18)" in printed.err


def test_stability_refuses_a_share_that_hides_no_link(rank, write, capfd):
    with pytest.raises(SystemExit):
        rank(write("a b\nb c\n"), "--centrality=degree", "--stability", "--missing-links=0.1")
    assert "hides none of the 2 links" in capfd.readouterr().err
