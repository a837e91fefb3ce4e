"""A multirun ends in one set of tables, which is read, tracked and bundled like a sweep's."""

import shutil
from zipfile import ZipFile

import pandas as pd
import pytest
from mlflow import MlflowClient

import mec_experiments as mec
from mec_experiments.config.composition import compose_settings
from mec_experiments.config.multirun import obstacle
from mec_experiments.results.job_names import names_for
from mec_experiments.results.schemas import SCHEMAS, TABLES
from mec_experiments.sweep.folder import describe_run
from tests.commands import ROOT, SMALL, add_database, assert_same_tables, run, sweep, table

PLUGIN = """
def reach(graph, power=1.0):
    return {u: sum(graph.degree(v) ** power for v in graph[u]) for u in graph}
"""
GRID = *SMALL, "centralities=degree", "+centralities.mine._target_=measures.reach"
NAMES = {"mine(power=0.5)": 0.5, "mine(power=-2)": -2}
SIMPLE = "processes=linear_threshold", "detectors=one_level", "flows=node_teleportation"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("multirun")
    (folder / "measures.py").write_text(PLUGIN)
    add_database(folder)
    sweep(folder, "-m", *GRID, "+centralities.mine.power=0.5,-2", "tracking.enabled=true")
    return folder


def rows_of(frame, name, column="centrality"):
    rows = frame[frame[column] == name]
    assert len(rows)
    return rows.drop(columns=column).reset_index(drop=True)


def in_order(folder, name, output):
    keys = [*TABLES[name].keys, *(["node"] if "node" in SCHEMAS[name].names else [])]
    return table(folder, name, output).sort_values(keys, ignore_index=True)


def runs_in(folder, kind):
    client = MlflowClient(f"sqlite:///{folder}/mlflow.db")
    return client.search_runs(["1"], f"tags.kind = '{kind}'")


def assert_bundle_is_rerun(folder, output, scratch):
    run("mec-report", output, "--bundle", scratch / "all.zip", cwd=folder)
    shutil.unpack_archive(scratch / "all.zip", scratch / "unpacked")
    stored = (scratch / "unpacked" / "results" / "scores.parquet").read_bytes()
    assert str(folder).encode() not in stored
    assert "All tables are equal" in run("mec-report", "--rerun", "unpacked", cwd=scratch).stdout


def test_the_joined_tables_are_those_of_one_sweep_of_all_values(folder):
    both = "+centralities.mine.power=0.5", "+centralities.other={like:mine,power:-2}"
    sweep(folder, *GRID, *both, "output_dir=one", "cache_dir=other")
    assert set(mec.load_results(folder / "out")["leaderboard"]["centrality"]) == {"degree", *NAMES}
    for kind in ("scores", "curves", "leaderboard"):
        joined, expected = table(folder, kind), table(folder, kind, "one")
        assert len(joined) == len(expected)
        for name, plain in zip(["degree", *NAMES], ["degree", "mine", "other"], strict=True):
            pd.testing.assert_frame_equal(rows_of(joined, name), rows_of(expected, plain))
    assert set(table(folder, "scores", "out/1")["centrality"]) == {"degree", "mine"}
    costs = pd.read_csv(folder / "out" / "costs.csv")
    assert set(costs["centrality"]) == {"degree", *NAMES}
    assert not costs.drop(columns=["seconds", "with_inputs"]).duplicated().any()
    assert set(table(folder, "agreement")["other_centrality"]) == {"degree", *NAMES}


def test_mlflow_has_each_cell_once_and_can_plot_against_the_key(folder):
    run("mec-report", "--track", "out", cwd=folder)  # it is there already
    assert len(runs_in(folder, "sweep")) == 1
    cells = runs_in(folder, "cell")
    assert sorted(cell.data.params["centrality"] for cell in cells) == sorted(["degree", *NAMES])
    means = table(folder, "curves").query("metric == 'activation'").groupby("centrality")["value"]
    expected = {str(NAMES.get(name)): mean for name, mean in means.mean().items()}
    for key in ("power", "centralities.mine.power"):
        plotted = {c.data.params.get(key, "None"): c.data.metrics["mean_activation"] for c in cells}
        assert plotted == pytest.approx(expected)


def test_a_report_of_the_jobs_folders_has_the_same_tables(folder):
    run("mec-report", "out/0", "out/1", cwd=folder)
    for name in NAMES:
        assert name in (folder / "report" / "report.html").read_text()
    assert_same_tables(folder / "report", folder / "out")


@pytest.mark.slow
def test_the_bundle_of_a_multirun_gives_its_tables_again(folder, tmp_path):
    assert_bundle_is_rerun(folder, "out", tmp_path)


def test_a_failed_job_is_named_in_the_joined_failures(folder):
    result = sweep(folder, "-m", *GRID, "+centralities.mine.power=0.5,no", "output_dir=bad", code=1)
    assert table(folder, "failures", "bad")["stage"].tolist() == ["scores mine(power=no)"]
    assert "as they failed: 'mine(power=no)'" in result.stdout


def test_seeds_become_repeats(tmp_path):
    grid = *SIMPLE, "networks=karate", "centralities=[random,degree]"
    result = sweep(tmp_path, "-m", *grid, "seed=5,9", "repeats=2")
    assert "warning" not in result.stderr
    joined = mec.load_results(tmp_path / "out")
    assert joined.config["seed"] == [5, 5, 9, 9]
    for repeat in range(4):
        own = rows_of(table(tmp_path, "curves", f"out/{repeat // 2}"), repeat % 2, "repeat")
        pd.testing.assert_frame_equal(rows_of(joined["curves"], repeat, "repeat"), own)
    means = [table(tmp_path, "leaderboard", each) for each in ("out/0", "out/1", "out")]
    first, second, both = (rows_of(board, "random")["mean"].item() for board in means)
    assert first != second
    assert both == pytest.approx((first + second) / 2)


def test_settings_and_scenarios_need_no_new_names_and_are_params(tmp_path):
    add_database(tmp_path)
    grid = *SIMPLE, "networks=karate", "centralities=degree", "scenarios=missing_links"
    keys = "processes.linear_threshold.thresholds", "scenarios.missing_links.shares"
    sweep(tmp_path, "-m", *grid, *(f"{key}=[0.1],[0.3]" for key in keys), "tracking.enabled=true")
    sweep(tmp_path, *grid, *(f"{key}=[0.1,0.3]" for key in keys), "output_dir=one")
    for name in SCHEMAS:
        pd.testing.assert_frame_equal(*(in_order(tmp_path, name, each) for each in ("out", "one")))
    params = [cell.data.params for cell in runs_in(tmp_path, "cell")]
    assert len(params) == 4
    for each in params:
        assert each["setting"] == f"t={each[keys[0]]}"
        assert each["scenario"] == f"missing={each[keys[1]]}"


@pytest.mark.parametrize(
    ("key", "values", "column", "more"),
    [
        ("flows.node_teleportation.markov_time", (0.5, 2.0), "flow", ()),
        ("detectors.louvain.resolution", (0.5, 2.0), "detector", ("detectors=louvain",)),
        ("processes.sir.samples", (10, 20), "process", ("processes=sir",)),
        ("networks.file.directed", (True, False), "network", ("networks=file",)),
    ],
)
def test_no_row_of_any_job_is_lost(tmp_path, write, key, values, column, more):
    axis, entry, short = key.split(".")
    grid = {each.partition("=")[0]: each for each in (*SIMPLE, "networks=karate", *more)}
    if axis == "networks":
        path = write("source,target,note\na,b,x\nb,c,y\nc,a,z\nc,d,x\nd,e,y\n", "file.csv")
        grid["path"] = f"networks.file.path={path}"
    varied = f"{key}={values[0]},{values[1]}"
    result = sweep(tmp_path, "-m", *grid.values(), "centralities=map_equation", varied)
    assert "gave way" not in result.stderr
    for job, value in enumerate(values):
        joined = rows_of(table(tmp_path, "curves"), f"{entry}({short}={value})", column)
        own = rows_of(table(tmp_path, "curves", f"out/{job}"), entry, column)
        pd.testing.assert_frame_equal(joined, own, check_dtype=False)
    if axis == "networks":
        assert_bundle_is_rerun(tmp_path, "out", tmp_path)


@pytest.mark.slow
def test_sweeps_with_two_versions_of_a_module_are_joined_again_and_rerun(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    for name, power in {"a": 1, "b": 2, "c": 3}.items():
        source = f"def {name}(graph):\n    return {{u: d**{power} % 7 for u, d in graph.degree}}\n"
        (home / "measures.py").write_text(source + "\n" * power)
        plugin = f"+centralities.{name}._target_=measures.{name}"
        grid = *SIMPLE, "networks=karate", "centralities=degree", plugin
        sweep(home, *grid, f"seed={power % 2}", f"output_dir={name}")
    run("mec-report", "a", "b", "--output", "all", cwd=home)
    run("mec-report", "all", "c", "--output", "all", cwd=home)
    repeats = table(home, "curves", "all").groupby("centrality")["repeat"].agg(set).to_dict()
    assert repeats == {"degree": {0, 1}, "a": {0}, "b": {1}, "c": {0}}
    assert table(home, "leaderboard", "all")["mean_rank"].notna().sum() == 4
    assert_bundle_is_rerun(home, "all", tmp_path)


def test_a_file_is_left_out_of_a_bundle_although_only_one_job_read_it(tmp_path, write):
    for name in "ab":
        write(f"1,2\n2,3\n3,1\n3,{name}\n", f"{name}.csv")
    grid = *SIMPLE, "centralities=degree", "networks=file", "networks.file.directed=false"
    sweep(tmp_path, "-m", *grid, "networks.file.path=a.csv,b.csv")
    assert table(tmp_path, "networks")["family"].tolist() == ["a", "b"]
    run("mec-report", "out", "--bundle", "all.zip", "--leave-out", "b.csv", cwd=tmp_path)
    with ZipFile(tmp_path / "all.zip") as bundle:
        data = [name.rpartition("/")[2] for name in bundle.namelist() if name.startswith("sweeps/")]
    assert sorted(data) == ["a.csv", "config.yaml", "config.yaml"]


def test_joining_replaces_neither_a_sweep_nor_a_users_file(folder, tmp_path):
    jobs = [shutil.copytree(folder / "out" / job, tmp_path / job) for job in "01"]
    (tmp_path / "config.yaml").write_text("mine: 1")
    before = {path: path.read_bytes() for path in tmp_path.rglob("[!.]*.*")}
    for output, cause in {"1": "a sweep's own results", ".": "no sweep wrote"}.items():
        assert cause in run("mec-report", *jobs, "--output", output, cwd=tmp_path).stderr
        assert "mine(power=0.5)" in (tmp_path / output / "report.html").read_text()
    assert {path: path.read_bytes() for path in before} == before
    assert not (tmp_path / "curves.parquet").exists()


def test_results_of_the_first_format_are_joined_into_todays(tmp_path):
    old = ROOT / "tests" / "results" / "format_1"
    run("mec-report", old, old, "--output", "both", cwd=tmp_path)
    joined = mec.load_results(tmp_path / "both")
    pd.testing.assert_frame_equal(
        table(tmp_path, "curves", "both"), mec.load_results(old)["curves"]
    )
    assert joined["leaderboard"]["verdict"].notna().all()
    refusal = run("mec-report", "both", "--bundle", "a.zip", cwd=tmp_path, code=2).stderr
    assert "has no recipe.zip" in refusal


def test_jobs_that_cannot_be_joined_say_why_and_are_tracked_apart(tmp_path):
    add_database(tmp_path)
    grid = *SIMPLE, "networks=karate", "centralities=random", "tracking.enabled=true"
    result = sweep(tmp_path, "-m", *grid, "shared_seed=true,false")
    assert "The jobs are not joined. They differ in shared_seed" in result.stderr
    names = sorted(parent.info.run_name[15:] for parent in runs_in(tmp_path, "sweep"))
    assert names == ["quickstart job=0", "quickstart job=1"]
    assert "of out/1 gave way" in run("mec-report", "out/0", "out/1", cwd=tmp_path).stderr


def jobs_of(key, values, *shared):
    overrides = [[*shared, f"{key}={value}", f"+job={job}"] for job, value in enumerate(values)]
    return [*map(compose_settings, overrides)]


@pytest.mark.parametrize(
    ("key", "values", "shared", "cause"),
    [
        ("fractions", ["[0.1]", "[0.2]"], "seed=1", "differ in fractions"),
        (
            "+centralities.f.api_key",
            ["hunter2", "hunter3"],
            "+centralities.f._target_=builtins.dict",
            "secret",
        ),
        ("seed", [1, 2], "+centralities.gravity.tune={radius:[1,2]}", "tunes centralities.gravity"),
    ],
)
def test_what_keeps_jobs_apart(key, values, shared, cause):
    assert cause in obstacle(jobs_of(key, values, "centralities=gravity", shared))
    assert obstacle(jobs_of(key, values[:1] * 2, "centralities=gravity", shared)) is None


def test_twins_and_copies_follow_the_varied_centrality():
    shared = "centralities=gravity", "+centralities.gravity.twins=[reversed]"
    shared += ("+centralities.copy={like:gravity}", "+centralities.fixed={like:gravity,radius:2}")
    jobs = [*map(describe_run, jobs_of("centralities.gravity.radius", (1, 3), *shared))]
    expected = {name: f"{name}(radius=3)" for name in ("gravity", "gravity_reversed", "copy")}
    assert names_for(jobs)[1] == {"centralities": expected}
    jobs[0]["config"]["job"] = None  # sweeps of their own keep their names, and are refused
    assert names_for(jobs) == [{}, {}]


@pytest.mark.parametrize(
    ("values", "label"),
    [
        (["/a/b.csv", "/a/c.csv"], "level=c.csv"),
        (["/a/c", "/b/c"], "job=1"),
        (["1", "'1'"], "job=1"),
        (["[1]", "[2]"], "job=1"),
    ],
)
def test_a_value_that_cannot_stand_in_a_name_gives_way_to_the_jobs_number(values, label):
    jobs = jobs_of("+centralities.f.level", values, "+centralities.f._target_=builtins.dict")
    names = names_for([*map(describe_run, jobs)])
    assert names[1] == {"centralities": {"f": f"f({label})"}}
