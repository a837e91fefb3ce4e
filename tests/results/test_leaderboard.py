"""What `mec-report` makes of tables whose right verdict is known."""

import json
import shutil

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from mlflow import MlflowClient
from scipy.stats import binomtest

from mec_experiments.results.contests.answers import answer_of
from mec_experiments.results.contests.leaderboard import leaderboard, sampling_notes
from mec_experiments.results.contests.omissions import omissions
from mec_experiments.results.contests.series import series_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.schemas import from_rows
from mec_experiments.results.tables import METADATA_KEY, open_results
from tests.commands import ROOT, add_database, run

FORMAT_1 = ROOT / "tests" / "results" / "format_1"
METRIC = {"name": "activation", "label": "activation"}
DESCRIBED = {"yardsticks": [], "metrics": [["linear_threshold", METRIC]]}
LUCKY = {"degree": [0.9] + [0.5] * 11, "map_equation": 0.5 + np.linspace(0.01, 0.02, 12)}


def curve_rows(results, repeats=1, half=np.nan):
    keys = {"flow": None, "detector": None, "process": "linear_threshold", "setting": "t=0.5"}
    keys |= {"parameter": 0.5, "metric": "activation", "fraction": 0.25}
    return [
        keys
        | {"network": f"n{i}", "centrality": name, "repeat": repeat, "value": value}
        | {"low": value - half, "high": value + half}
        for name, values in results.items()
        for i, value in enumerate(values)
        for repeat in range(repeats)
    ]


def board_of(rows, *sweeps, family=str, digest=str):
    """`sweeps` are the repeats and centralities of each sweep."""
    names = list(dict.fromkeys(row["network"] for row in rows))
    networks = [{"network": n, "family": family(n), "digest": digest(n)} for n in names]
    shared = {"networks": names, "processes": ["linear_threshold"]}
    about = [
        DESCRIBED | {"config": shared | {"repeats": repeats, "centralities": centralities}}
        for repeats, centralities in sweeps or [(1, LUCKY)]
    ]
    return leaderboard(series_of(from_rows("curves", rows), about), networks, about)


def format_1(folder, rows=None, **changes):
    """The first release's results, with other curves or another description."""
    shutil.copytree(FORMAT_1, folder)
    for path in folder.glob("*.parquet"):
        table = pq.read_table(path)
        about = json.loads(table.schema.metadata[METADATA_KEY])
        about["config"] |= changes.get("config", {})
        about |= {key: value for key, value in changes.items() if key != "config"}
        if rows:
            names = list(dict.fromkeys(row["network"] for row in rows))
            about["config"]["networks"] = {name: {"_target_": "file"} for name in names}
            first = table.to_pylist()[0]
            own = {"curves": rows, "networks": [first | {"network": n, "digest": n} for n in names]}
            table = pa.Table.from_pylist(own.get(path.stem, []), table.schema)
        pq.write_table(table.replace_schema_metadata({METADATA_KEY: json.dumps(about)}), path)


def test_results_of_format_1_are_reported_with_todays_verdicts(tmp_path):
    format_1(tmp_path / "old", curve_rows(LUCKY))
    before = {path: path.read_bytes() for path in (tmp_path / "old").iterdir()}
    run("mec-report", "old", cwd=tmp_path)
    board = pd.read_parquet(tmp_path / "old" / "tables" / "leaderboard.parquet")
    assert board[["centrality", "verdict"]].values.tolist() == [
        ["map_equation", "best"],
        ["degree", "worse than the best"],
    ]
    assert 'title="best"><span>0.515<' in (tmp_path / "old" / "report.html").read_text()
    assert {path: path.read_bytes() for path in before} == before


def test_a_joint_report_says_when_its_sweeps_had_different_code(tmp_path):
    format_1(tmp_path / "a", code={"centralities.degree": "1"})
    format_1(tmp_path / "b", code={"centralities.degree": "2"}, code_version="0.1.0+other")
    warning = run("mec-report", "a", "b", cwd=tmp_path).stderr
    for text in (warning, (tmp_path / "report" / "report.html").read_text()):
        assert "a and b were computed by different code" in text
        assert "and 0.1.0+other; centralities.degree)" in text


def test_fractions_closer_than_a_basis_point_get_a_step_each(tmp_path):
    fractions, row = [0.005, 0.00505], curve_rows(LUCKY)[0]
    rows = [row | {"fraction": x, "value": 10 * x} for x in fractions]
    format_1(tmp_path / "close", rows, config={"fractions": fractions})
    add_database(tmp_path)
    run("mec-report", "--track", "close", cwd=tmp_path)
    client = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db")
    (cell,) = client.search_runs(["1"], "tags.kind = 'cell'")
    history, scale = client.get_metric_history(cell.info.run_id, "activation"), cell.data.tags
    assert {p.step / int(scale["steps_per_unit"]): p.value for p in history} == pytest.approx(
        {0.005: 0.05, 0.00505: 0.0505}
    )


def test_a_ranking_that_failed_in_one_repeat_gets_no_rank():
    rows = curve_rows(LUCKY, repeats=3)
    assert board_of(rows, (3, LUCKY))[0]["centrality"] == "map_equation"
    _, last = board_of(rows[:-1], (3, LUCKY))
    assert (last["centrality"], last["networks"]) == ("map_equation", 11)
    assert last["verdict"] == "not compared: results are missing"


def test_a_sweep_with_fewer_repeats_has_not_failed():
    rows = [r for r in curve_rows(LUCKY, 3) if r["centrality"] == "degree" or not r["repeat"]]
    board = board_of(rows, (3, ["degree"]), (1, ["map_equation"]))
    assert [row["verdict"] for row in board] == ["best", "worse than the best"]


@pytest.mark.parametrize("link", ["family", "digest"])
def test_relatives_and_copies_count_once(link):
    best, _ = board_of(curve_rows(LUCKY), **{link: lambda name: int(name[1:]) // 3})
    assert (best["networks"], best["families"]) == (12, 4)
    assert best["verdict"] == "too few families to tell (needs 6)"


@pytest.mark.parametrize(("half", "networks"), [(0.001, 0), (0.1, 3), (np.nan, 0)])
def test_more_samples_are_asked_for_where_intervals_overlap(half, networks):
    board = board_of(curve_rows({name: own[:4] for name, own in LUCKY.items()}, half=half))
    assert [row["needs_samples"] for row in board] == [0, networks]
    notes = sampling_notes(board)
    assert ["map_equation from degree on 3 of 4" in note for note in notes] == [True] * (
        networks > 0
    )


def test_a_ranking_that_ties_all_nodes_on_one_network_keeps_its_place_in_kendalls_tau():
    """On the regular network, degree has no τ."""
    stored = open_results(str(ROOT / "tests" / "results" / "format_2"))
    taus = stored.table("curves").to_pandas().query("metric == 'kendall_tau'")
    taus = taus.query("centrality == 'degree'").set_index("network")["value"]
    assert taus.isna().to_dict() == {"toy": False, "repeats": False, "regular": True}
    series = series_of(stored.table("curves"), stored.about)
    board = leaderboard(series, stored.rows("networks"), stored.about)
    (row,) = (x for x in board if (x["metric"], x["centrality"]) == ("kendall_tau", "degree"))
    assert row["mean_rank"] >= 1
    assert row["mean"] == pytest.approx((taus["toy"] + (taus["repeats"] + 0) / 2) / 2)
    assert any("counts as 0 there" in line for line in omissions(Verdicts(stored, board)))


def test_the_p_value_among_the_centralities_leaves_the_yardsticks_out(monkeypatch):
    monkeypatch.setitem(DESCRIBED, "yardsticks", ["tailored"])
    results = LUCKY | {"tailored": [1.0] * 12}
    board = {row["centrality"]: row for row in board_of(curve_rows(results), (1, results))}
    assert board["map_equation"]["verdict"] == "worse than the best"
    assert board["map_equation"]["p_value_centrality"] == 1
    assert board["degree"]["p_value_centrality"] == pytest.approx(binomtest(11, 12).pvalue)
    assert board["tailored"]["p_value_centrality"] is None


def test_all_that_tie_for_the_lead_are_named():
    results = LUCKY | {"twin": LUCKY["map_equation"]}
    stored = open_results(str(ROOT / "tests" / "results" / "format_3"))
    verdicts = Verdicts(stored, board_of(curve_rows(results), (1, results)))
    (question,) = answer_of(verdicts).questions
    assert question.in_words.startswith("map_equation, twin share the lead.")
    assert [*verdicts.places.values()] == [1, 1, 3]


def test_the_overall_leader_of_one_question_is_that_questions_leader(monkeypatch):
    """Counting the yardsticks, one great win of `erratic` would outweigh two narrow losses."""
    monkeypatch.setitem(DESCRIBED, "yardsticks", ["tailored", "random"])
    results = {"steady": [0.6, 0.6, 0.3], "erratic": [0.5, 0.5, 0.9]}
    results |= {"tailored": [0.9, 0.9, 0.8], "random": [0.8, 0.8, 0.7]}
    stored = open_results(str(ROOT / "tests" / "results" / "format_3"))
    verdicts = Verdicts(stored, board_of(curve_rows(results), (1, results)))
    assert [ranking.centrality for ranking in verdicts.leaders] == ["steady"]
