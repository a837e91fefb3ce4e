"""The process `observed` in real sweeps, and tasks that are given a log."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.errors import InputError
from tests.commands import run, sweep, table
from tests.observed import logs

GRAPH = nx.barabasi_albert_graph(100, 2, 1)
LOG = logs.spread(GRAPH, 0.15, 80, 1)
MEDIAN = LOG["time"].median()
PLUGIN = """
def last_adoption(G, cascades):
    times = cascades.groupby("node")["time"].max()
    return {node: times.get(node, -1) for node in G}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two logs with one past, and one that ignores the links."""
    folder = tmp_path_factory.mktemp("observed")
    (folder / "data" / "logs").mkdir(parents=True)
    is_later = LOG["time"] > MEDIAN
    other = LOG.assign(time=LOG["time"].where(~is_later, 1000 - LOG["time"]))
    other["cascade"] = other["cascade"].where(other["cascade"] < 50, -other["cascade"])
    by_name = {"one": LOG, "other": other, "none": logs.ignoring_links(GRAPH, 80, 1, True)}
    for name, log in by_name.items():
        nx.to_pandas_edgelist(GRAPH).to_csv(folder / "data" / f"{name}.csv", index=False)
        log.to_csv(folder / "data" / "logs" / f"{name}.csv", index=False)
    index = "".join(f"{name},logs/{name}.csv\n" for name in by_name)
    (folder / "data" / "index.csv").write_text(f"name,cascades\n{index}")
    (folder / "mine.py").write_text(PLUGIN)
    result = sweep(
        folder,
        *("networks=collection", "networks.collection.path=data", "fractions=[0.05,0.1]"),
        *("processes=observed", "scenarios=[complete,missing_links,past]"),
        "centralities=[out_degree,activity,past_credit,tailored]",
        *(
            "+centralities.mine._target_=mine.last_adoption",
            "flows=link_teleportation",
            "figures=true",
        ),
    )
    (folder / "said").write_text(result.stdout + result.stderr)
    return folder


def scores_of(folder, query):
    scores = table(folder, "scores").query(query)
    return scores.set_index(["centrality", "node"])["score"].sort_index()


def test_changing_the_later_log_changes_no_score(folder):
    one, other = (
        scores_of(folder, f"scenario == 'past=0.5' and network == '{name}'")
        for name in ("one", "other")
    )
    assert {*one.index.levels[0]} == {"out_degree", "activity", "past_credit", "tailored", "mine"}
    assert one.equals(other)
    earlier = LOG[LOG["time"] <= MEDIAN]
    assert one["activity"].sum() == len(earlier)
    assert one["mine"].max() == earlier["time"].max()
    influence = {str(u): x for u, x in mec.observed_influence(GRAPH, earlier).items()}
    assert one["past_credit"].to_dict() == pytest.approx(influence)


def test_where_the_whole_log_judges_no_ranking_sees_any_of_it(folder):
    whole = scores_of(folder, "scenario != 'past=0.5'")
    assert (whole["mine"] == -1).all()
    assert not whole[["activity", "past_credit"]].any()
    one, unrelated = (
        scores_of(folder, f"scenario == 'complete' and network == '{name}'")["tailored"]
        for name in ("one", "none")
    )
    assert one.equals(unrelated)
    assert one.nunique() > 10
    with pytest.raises(InputError, match="Add scenarios=past"):
        mec.run_sweep("networks=rumours", "processes=observed", "centralities=activity")


@pytest.mark.parametrize(("scenario", "after"), [("complete", -np.inf), ("past=0.5", MEDIAN)])
def test_the_metrics_are_those_of_drawn_causes(folder, scenario, after):
    own = f"scenario == '{scenario}' and network == 'one' and centrality == 'out_degree'"
    ranked = table(folder, "scores").query(own).sort_values("rank")
    top = ranked["node"].astype(int).tolist()
    curves = table(folder, "curves").query(own).set_index("metric")
    drawn = logs.drawn_reach(GRAPH, LOG, [{*top[:5]}, {*top[:10]}, *({u} for u in top)], 60, after)
    for value, its_draws in zip(curves["value"]["reach"], drawn, strict=False):
        logs.assert_near_mean(value, its_draws)
    influence = drawn[2:].mean(axis=1)
    shortfalls = [1 - influence[:k].sum() / np.sort(influence)[-k:].sum() for k in (5, 10)]
    assert curves["value"]["imprecision"].tolist() == pytest.approx(shortfalls, abs=0.02)
    shared = [(np.argsort(-influence)[:k] < k).sum() for k in (5, 10)]
    assert (curves["value"]["overlap"] * [5, 10]).tolist() == pytest.approx(shared, abs=1)
    tau = pd.Series(influence).corr(ranked["score"].reset_index(drop=True), "kendall")
    assert curves["value"]["kendall_tau"] == pytest.approx(tau, abs=0.02)
    judged = curves.loc[["reach", "imprecision", "kendall_tau"]]
    assert (judged.eval("low <= value < high") & (judged["stderr"] > 0)).all()


def test_the_sweep_and_its_report_name_a_log_that_the_links_do_not_explain(folder):
    for file in ("said", "out/report.html"):
        assert "On none, adoptions follow" in " ".join((folder / file).read_text().split())


def test_a_bundle_holds_the_logs(folder):
    run("mec-report", "out", "--bundle", "bundle.zip", cwd=folder)
    run("python", "-m", "zipfile", "-e", "bundle.zip", "unpacked", cwd=folder)
    assert len([*(folder / "unpacked").rglob("logs/*.csv")]) == 3


def test_intervals_of_reach_cover_its_mean_over_many_logs():
    answers = [
        mec.evaluate(GRAPH, "influence", [0, 1, 2], cascades=logs.spread(GRAPH, 0.15, 60, seed))
        for seed in range(40)
    ]
    mean = np.mean([answer.value for answer in answers])
    assert np.mean([answer.low <= mean <= answer.high for answer in answers]) >= 0.85
    assert np.median([answer.high - answer.low for answer in answers]) < 1.5 * mean


def two_stars():
    """The quiet hub has most links. The first two others share most of what they pass on."""
    graph = nx.DiGraph([("quiet", f"q{n}") for n in range(30)] + [("first", "relay")])
    graph.add_edges_from((hub, f"{hub}{n}") for hub in ("relay", "apart") for n in range(10))
    rows = []
    for day in range(40):
        rows += [(day, "first", day), (day, "relay", day + 0.1), (-day - 1, "apart", day)]
        rows += [(day, f"relay{n}", day + 0.2) for n in range(10)]
        rows += [(-day - 1, f"apart{n}", day + 0.2) for n in range(5)]
    return graph, logs.as_log(rows)


def test_influence_picks_by_the_forecast_and_allows_for_overlap():
    graph, log = two_stars()
    answer = mec.choose(graph, "influence", 2, cascades=log)
    assert answer.method == "search"
    each_day = {("first", "apart"): 16, ("relay", "apart"): 15}[tuple(answer.picks)]
    assert answer.value == pytest.approx(40 * each_day)
    assert answer.held_out.value >= 20 * 15
    assert {"degree", "activity"} < {*answer.held_out.what_if}
    first, evidence, *_ = str(answer).splitlines()
    assert "on later adoptions that it never saw" in first
    assert evidence.startswith("The links matter in this log")
    assert mec.maximise_influence(graph, 2, cascades=log) == answer.picks


def test_the_forecast_keeps_constraints_and_heeds_values():
    graph, log = two_stars()

    def picks(*k, **keys):
        return mec.choose(graph, "influence", *k, cascades=log, always_search=True, **keys).picks

    assert picks(1, already=["first"]) == ["apart"]
    assert picks(1, candidates=["quiet", "relay", "apart"]) == ["relay"]
    assert picks(1, values={"apart0": 100, "relay0": 1}) == ["apart"]
    costs = dict.fromkeys(graph, 9) | {"relay": 2, "apart": 3}
    assert picks(costs=costs, max_cost=5) == ["relay", "apart"]


@pytest.mark.parametrize("task", ["immunisation", "sentinels"])
def test_other_tasks_take_the_range_that_the_log_gives(task):
    fit = mec.fit_probability(GRAPH, LOG)
    answer = mec.evaluate(GRAPH, task, [0, 1], cascades=LOG)
    stated = mec.evaluate(GRAPH, task, [0, 1], probability=(fit.low, fit.high))
    assert answer.value == pytest.approx(stated.value, rel=0.005)
    assert "The probability comes from the log" in str(answer)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mec.choose(GRAPH, "activation", 1, cascades=LOG), "activation does not"),
        (lambda: mec.choose(GRAPH, "sentinels", 1, cascades=LOG, probability=0.1), "stands in"),
        (lambda: mec.centrality(GRAPH, "activity"), "needs cascades"),
        (lambda: mec.centrality(GRAPH, "degree", cascades=LOG), "makes no use"),
        (lambda: mec.observed_influence(GRAPH, [(1, 2, 3)]), "must be a DataFrame"),
    ],
)
def test_a_log_is_neither_missed_nor_ignored(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_command_gives_the_same_and_its_page_leads_with_the_second_half(rank, folder):
    files = str(folder / "data" / "one.csv"), f"--cascades={folder}/data/logs/one.csv"
    out, err = rank(*files, "--task=influence", "--seeds=3")
    answer = mec.choose(GRAPH, "influence", 3, cascades=LOG)
    assert pd.read_csv(io.StringIO(out))["node"].tolist() == answer.picks
    assert str(answer).splitlines()[0] in err
    rank(*files, "--task=influence", "--seeds=3", f"--output={folder}/page.html")
    bars = (folder / "page.html").read_text().partition('id="bars"')[2].partition("</figure>")[0]
    assert all(words in bars for words in ("on later adoptions", "By degree", "By activity"))
    assert "The links matter in this log" in rank(*files, "--centrality=past_credit").err


def test_a_sweep_takes_a_graph_with_a_table(tmp_path):
    overrides = ["processes=observed", "scenarios=past", "centralities=[activity]", "figures=false"]
    overrides += [f"output_dir={tmp_path}/out", f"cache_dir={tmp_path}/cache"]
    networks = {"mine": {"graph": GRAPH, "cascades": LOG}}
    results = mec.run_sweep(*overrides, "tracking.enabled=false", networks=networks)
    assert results["scores"]["score"].sum() == (LOG["time"] <= MEDIAN).sum()
    run("mec-report", "out", "--bundle", "bundle.zip", cwd=tmp_path)
    run("python", "-m", "zipfile", "-e", "bundle.zip", "unpacked", cwd=tmp_path)
    assert len(pd.read_parquet(next((tmp_path / "unpacked").rglob("logs/mine.parquet")))) == len(
        LOG
    )
