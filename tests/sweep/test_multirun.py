"""A multirun over a centrality's key ends in one sweep that compares its values."""

import shutil

import pandas as pd
import pytest
from mlflow import MlflowClient

import mec_experiments as mec
from mec_experiments.config.composition import composed
from mec_experiments.config.jobs import ComposedJob
from mec_experiments.config.multirun import joined, told_apart
from mec_experiments.config.settings import check_settings
from mec_experiments.sweep.folder import RUN_ONLY_KEYS
from tests.commands import SMALL, add_database, run, sweep, table

PLUGIN = """
def reach(graph, power=1.0):
    return {u: sum(graph.degree(v) ** power for v in graph[u]) for u in graph}
"""
GRID = *SMALL, "centralities=degree", "+centralities.mine._target_=measures.reach"
NAMES = {"mine(power=0.5)": 0.5, "mine(power=-2)": -2}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("multirun")
    (folder / "measures.py").write_text(PLUGIN)
    add_database(folder)
    result = sweep(folder, "-m", *GRID, "+centralities.mine.power=0.5,-2", "tracking.enabled=true")
    (folder / "printed").write_text(result.stdout)
    return folder


def rows_of(frame, centrality):
    rows = frame[frame["centrality"] == centrality]
    assert len(rows)
    return rows.drop(columns="centrality").reset_index(drop=True)


def test_each_value_has_the_rows_of_a_sweep_of_its_own(folder):
    together = mec.load_results(folder / "out")
    assert set(together["leaderboard"]["centrality"]) == {"degree", *NAMES}
    for job, (name, power) in enumerate(NAMES.items()):
        alone = f"+centralities.mine.power={power}", f"output_dir=alone{job}", "cache_dir=other"
        sweep(folder, *GRID, *alone)
        for kind in ("scores", "curves"):
            expected = rows_of(table(folder, kind, f"alone{job}"), "mine")
            pd.testing.assert_frame_equal(rows_of(together[kind], name), expected)
            own = table(folder, kind, f"out/{job}")
            pd.testing.assert_frame_equal(rows_of(own, name), expected)
    first, second = (rows_of(together["scores"], name) for name in NAMES)
    assert not first["score"].equals(second["score"])


def test_the_joined_sweep_ranks_nothing_again(folder):
    computed = [
        line for line in (folder / "printed").read_text().splitlines() if "Computed" in line
    ]
    assert len(computed) == 3
    assert "scores" in computed[1]
    assert "scores" not in computed[2]


def test_mlflow_can_plot_against_the_key(folder):
    client = MlflowClient(f"sqlite:///{folder}/mlflow.db")
    parents = {r.info.run_name[15:]: r for r in client.search_runs(["1"], "tags.kind = 'sweep'")}
    jobs = [f"quickstart centralities.mine.power={power}" for power in NAMES.values()]
    assert set(parents) == {"quickstart", *jobs}
    children = client.search_runs(
        ["1"],
        f"tags.mlflow.parentRunId = '{parents['quickstart'].info.run_id}' "
        "and params.centrality LIKE 'mine%' and params.setting = 't=0.5'",
    )
    assert len({child.info.run_name for child in children}) == 2
    plotted = {float(c.data.params["power"]): c.data.metrics["mean_activation"] for c in children}
    curves = table(folder, "curves").query("metric == 'activation' and setting == 't=0.5'")
    means = curves.groupby("centrality")["value"].mean()
    assert plotted == pytest.approx({power: means[name] for name, power in NAMES.items()})


def test_a_report_of_the_jobs_folders_has_the_joined_sweeps_leaderboard(folder):
    run("mec-report", "out/0", "out/1", cwd=folder)
    run("mec-report", "out", cwd=folder)
    for name in NAMES:
        assert name in (folder / "report" / "report.html").read_text()
    ours, theirs = (table(folder, "leaderboard", f"{each}/tables") for each in ("report", "out"))
    pd.testing.assert_frame_equal(ours, theirs)


def test_the_joined_sweeps_bundle_gives_its_tables_again(folder, tmp_path):
    run("mec-report", "out", "--bundle", tmp_path / "all.zip", cwd=folder)
    shutil.unpack_archive(tmp_path / "all.zip", tmp_path / "unpacked")
    assert "All tables are equal" in run("mec-report", "--rerun", "unpacked", cwd=tmp_path).stdout


def jobs_of(*each, shared=("centralities=[gravity,degree]",)):
    return [ComposedJob(composed([*shared, *own]), [*shared, *own], None) for own in each]


def test_a_copy_follows_the_varied_centrality_and_gets_no_twins_from_it():
    shared = "centralities=gravity", "+centralities.gravity.twins=[reversed]"
    shared += ("+centralities.copy={like:gravity}", "+centralities.fixed={like:gravity,radius:2}")
    jobs = jobs_of(*([f"centralities.gravity.radius={r}"] for r in (1, 3)), shared=shared)
    entries = check_settings(joined(jobs, RUN_ONLY_KEYS)).centralities
    expected = {"fixed": 2}
    for name in ("gravity(radius={})", "gravity(radius={})_reversed", "copy(radius={})"):
        expected |= {name.format(radius): radius for radius in (1, 3)}
    assert {entry.name: entry.arguments["radius"] for entry in entries} == expected


def test_jobs_that_differ_in_more_than_centralities_are_named_but_not_joined():
    jobs = jobs_of(*([f"centralities.gravity.radius={n}", f"seed={n}"] for n in (1, 3)))
    assert joined(jobs, RUN_ONLY_KEYS) is None
    assert [*told_apart(jobs)[1]["centralities"]] == ["gravity(radius=3)", "degree"]
    seeds = jobs_of(["seed=1"], ["seed=2"])
    assert joined(seeds, RUN_ONLY_KEYS) is None
    assert told_apart(seeds)[1] == seeds[1].config | {"name": "quickstart seed=2"}


@pytest.mark.parametrize(
    ("key", "values"),
    [("api_key", ["hunter2", "hunter3"]), ("table", ["/a/b", "/a/c"]), ("level", ["1", "'1'"])],
)
def test_a_value_that_cannot_stand_in_a_name_gives_way_to_the_jobs_number(key, values):
    jobs = jobs_of(*([f"+centralities.degree.{key}={value}"] for value in values))
    config = told_apart(jobs)[1]
    assert config["name"] == "quickstart job=1"
    assert [*config["centralities"]] == ["gravity", "degree(job=1)"]
