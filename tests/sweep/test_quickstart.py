"""The default sweep, run once through make, and what follows from its cache."""

import ipaddress
import re
import shutil

import networkx as nx
import pandas as pd
import pyarrow.parquet as pq
import pytest
from mlflow import MlflowClient

import mec_experiments as mec
from mec_experiments.cli.joining import join
from mec_experiments.config.composition import compose_settings
from mec_experiments.engine.packs import HEADER_BYTES
from mec_experiments.errors import InputError
from mec_experiments.results.contests.answers import answer_of
from mec_experiments.results.contests.findings import verdicts_of
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import open_results
from mec_experiments.storage.places import Staged
from tests.commands import BIN, ROOT, assert_same_tables, run, survivors, sweep, table

COLUMNS = {
    "networks": "network nodes links directed mean_degree epidemic_threshold",
    "partitions": "network flow detector repeat modules effective_modules mixing "
    "codelength modularity",
    "scores": "network flow detector centrality repeat node module score rank",
    "spreading_power": "network process setting parameter repeat node power stderr",
    "curves": "network flow detector centrality process setting parameter repeat metric "
    "fraction value stderr",
    "agreement": "network repeat flow detector centrality other_flow other_detector "
    "other_centrality kendall_tau",
    "leaderboard": "flow detector centrality process setting metric networks mean low "
    "high mean_rank differs_from_best",
    "rewiring": "network flow detector centrality rewired repeat ami kendall_tau mixing "
    "modules effective_modules",
    "failures": "network stage message",
    "lines": "network flow detector centrality process setting repeat metric position value",
    "tuning": "network flow detector centrality process setting metric tried value chosen",
}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """The folder of a first sweep, what it printed, and which processes outlived it."""
    folder = tmp_path_factory.mktemp("quickstart")
    tracer = (
        ["strace", "-f", "--seccomp-bpf", "-e", "trace=connect", "-o", "connects"]
        if shutil.which("strace")
        else []
    )
    make = ["make", "-s", "-f", ROOT / "Makefile", f"VENV={BIN.parent}", "-o", BIN.parent / ".base"]
    result = run(
        *tracer,
        *make,
        "sweep",
        "CLUSTER=local",
        "ARGS='name=\"quick start\"' output_dir=out",
        cwd=folder,
    )
    return folder, result, survivors(folder)


@pytest.fixture
def folder(first):
    return first[0]


def test_the_terminal_shows_results_and_no_noise(first):
    _, result, _ = first
    assert re.search(r"map_equation +link_teleportation +0\.\d{3}", result.stdout)
    assert "report.html: out" in result.stdout
    assert "; 0 came from the cache." in result.stdout
    busy, cores = re.search(r"The tasks kept (\S+) of (\d+) cores? busy", result.stdout).groups()
    assert 0 < float(busy) <= int(cores)
    assert "more samples are needed" not in result.stdout
    progress = r"^\w+ \d+%(, \w+ \d+%)*(; .* left)?$"
    assert all(re.search(f"stages to run|{progress}", line) for line in result.stderr.splitlines())


def test_the_terminal_starts_with_the_answer_and_orders_like_the_report_and_mlflow(first):
    folder, result, _ = first
    board = (
        table(folder, "leaderboard")
        .query("metric not in ('kendall_tau', 'overlap')")
        .fillna({"flow": ""})
    )
    ranks = board.groupby(["centrality", "flow"])["mean_rank"].mean().round(9).sort_values()
    printed = re.findall(r"(?m)^(\w+) +(\w+_teleportation)? +\d\.\d{3}", result.stdout)
    assert ranks[printed].tolist() == ranks.tolist()
    answer = f"Of 10 centralities, {printed[0][0]}"
    assert result.stdout.index(answer) < result.stdout.index("Seeding adoption")
    report = (folder / "out" / "report.html").read_text()
    rows = re.findall(
        r'"row".*?<span>(\w+)</span>(?: <small>(\w*))?',
        report.partition('id="leaderboard"')[2].partition("<details")[0],
    )
    assert answer in report
    assert rows == printed
    assert (folder / "mlflow.db").stat().st_mode & 0o077 == 0
    runs = MlflowClient(f"sqlite:///{folder}/mlflow.db").search_runs(["1"])
    (parent,) = (run for run in runs if run.data.tags["kind"] == "sweep")
    assert answer in parent.data.tags["mlflow.note.content"]
    assert result.stdout.rstrip().endswith(f"/#/experiments/1/runs/{parent.info.run_id}")
    places = {
        (int(r.info.run_name[:2]), r.data.params["centrality"]) for r in runs if r is not parent
    }
    assert places == {(place, name) for (name, _), place in ranks.rank(method="min").items()}
    assert len(result.stdout.splitlines()) < 30


def test_main_metrics_order_the_terminal_and_a_joint_report(folder):
    printed = sweep(folder, "main_metrics=[kendall_tau]", "output_dir=by_tau").stdout
    board = table(folder, "leaderboard", "by_tau").query("metric == 'kendall_tau'")
    ranks = board.fillna({"flow": ""}).set_index(["centrality", "flow"])["mean_rank"].round(9)
    rows = re.findall(r"(?m)^(\w+) +(\w+_teleportation)? +-?\d\.\d{3}", printed)
    assert ranks[rows].tolist() == sorted(ranks)
    assert "Ordering all spreaders" in printed
    assert "Seeding adoption" not in printed
    joined = join(
        [open_results(folder / x) for x in ("out", "by_tau")],
        Staged(folder / "both"),
        figures=False,
    )
    answer = answer_of(verdicts_of(joined))
    assert [each.contest.metric for each in answer.questions if each.is_main] == ["kendall_tau"]
    assert answer.questions[0].is_main
    assert answer.overall in printed


def test_a_main_metric_that_no_process_has_is_refused():
    with pytest.raises(InputError, match="main_metrics: no chosen process ranks by 'kendall_tau'"):
        compose_settings(["processes=linear_threshold", "main_metrics=[kendall_tau]"])


def test_only_loopback_is_contacted_and_no_process_stays(first, program):
    program("strace")
    folder, _, left = first
    addresses = set(
        re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', (folder / "connects").read_text())
    )
    assert addresses
    assert [
        a for a in addresses if not ipaddress.ip_address(a.removeprefix("::ffff:")).is_loopback
    ] == []
    assert left == []


def test_the_tables_have_their_public_columns(folder):
    assert set(COLUMNS) == set(SCHEMAS)
    for name, columns in COLUMNS.items():
        stored = pq.read_table(folder / "out" / f"{name}.parquet").column_names
        assert stored[: len(columns.split())] == columns.split()


def test_keys_that_do_not_apply_are_null(folder):
    scores, curves = table(folder, "scores"), table(folder, "curves")
    assert (
        scores.query("centrality == 'degree'")[["flow", "detector", "module"]].isna().all(axis=None)
    )
    ours, tailored = scores.query("centrality == 'map_equation'"), ["process", "setting"]
    assert ours.drop(columns=tailored).notna().all(axis=None)
    assert ours[tailored].isna().all(axis=None)
    perplexities = curves.query("metric == 'perplexity'")
    assert perplexities["process"].isna().all()
    assert perplexities[["flow", "detector"]].notna().all(axis=None)
    assert curves.query("metric == 'imprecision'")[["stderr", "low", "high"]].notna().all(axis=None)
    assert curves.query("metric == 'activation'")[["stderr", "low", "high"]].isna().all(axis=None)
    assert curves.groupby("metric").size().to_dict() == {
        "activation": 3 * 10 * 20,
        "imprecision": 3 * 10 * 20,
        "overlap": 3 * 10 * 20,
        "perplexity": 3 * 12 * 20,
        "kendall_tau": 3 * 10,
        "monotonicity": 3 * 10,
    }


def test_the_sweep_and_the_python_functions_agree(folder):
    graph, results = nx.Graph(nx.les_miserables_graph().edges), mec.load_results(folder / "out")
    own = "network == 'les_miserables'"
    cell = f"{own} and centrality == 'map_equation' and flow == 'node_teleportation'"
    scores = mec.map_equation_centrality(graph, flow="node_teleportation")
    assert dict(results["scores"].query(cell)[["node", "score"]].values) == scores
    # The judge's samples are its own, so the powers agree only within their errors.
    judge = results["spreading_power"].query(own).set_index("node")
    misses = (judge["power"] - pd.Series(mec.spreading_power(graph, samples=128_000))).abs()
    assert 0 < (misses / judge["stderr"] / 2**0.5).max() < 4.5
    curve = results["curves"].query(f"{cell} and metric == 'activation'")[["fraction", "value"]]
    assert dict(curve.values) == mec.threshold_curve(graph, scores)
    assert results.config["name"] == "quick start"
    assert results.versions["infomap"]


def test_mlflow_has_a_parent_with_files_and_a_child_per_cell(folder):
    client = MlflowClient(f"sqlite:///{folder}/mlflow.db")
    runs = client.search_runs([client.get_experiment_by_name("mec-experiments").experiment_id])
    (parent,) = [run for run in runs if run.data.tags["kind"] == "sweep"]
    children = [
        run for run in runs if run.data.tags.get("mlflow.parentRunId") == parent.info.run_id
    ]
    assert len(children) == len({child.info.run_name for child in children}) == 60
    assert {run.info.status for run in runs} == {"FINISHED"}
    assert {"report.html", "curves.parquet", "figures", "tables"} <= {
        file.path for file in client.list_artifacts(parent.info.run_id)
    }
    ending = " degree on lfr linear_threshold t=0.5"
    (child,) = [c for c in children if c.info.run_name.endswith(ending)]
    assert set(child.data.params) == {
        "network",
        "flow",
        "detector",
        "centrality",
        "process",
        "setting",
        "scenario",
    }
    rows = table(folder, "curves").query(
        "network == 'lfr' and centrality == 'degree' and metric == 'activation'"
    )
    history = client.get_metric_history(child.info.run_id, "activation")
    assert {point.step: point.value for point in history} == dict(
        zip(range(100, 2001, 100), rows["value"], strict=True)
    )
    assert child.data.metrics["mean_activation"] == pytest.approx(rows["value"].mean())
    assert (
        child.inputs.dataset_inputs[0].dataset.digest == table(folder, "networks")["digest"][2][:32]
    )
    assert child.data.tags["code_version"].startswith("0.")


def test_a_second_run_computes_nothing_and_loads_no_ray(folder):
    result = sweep(folder, "output_dir=again", "figures=true", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "Computed 0 stages" in result.stdout
    assert not re.search(r"\| +ray$", result.stderr, re.M)
    assert_same_tables(folder / "out", folder / "again")


def test_one_more_threshold_computes_only_its_curves(folder):
    more = "processes.linear_threshold.thresholds=[0.5,0.3]"
    assert re.search(
        r"curves +linear_threshold +60 +30 +30",
        sweep(folder, more, "dry_run=true", "output_dir=more").stdout,
    )
    assert "Computed 30 stages (curves 30)" in sweep(folder, more, "output_dir=more").stdout


def test_one_cpu_and_an_empty_cache_give_identical_tables(folder):
    result = sweep(folder, "cluster.cpus=1", "cache_dir=empty", "output_dir=serial")
    assert "(partition 6, " in result.stdout
    assert_same_tables(folder / "out", folder / "serial")


def test_damaged_cache_entries_are_noticed_and_computed_again(folder):
    shutil.copytree(folder / ".mec_cache", folder / "damaged")
    # Figures are left out: they show the costs, so another run of a stage never asks for them.
    packs = (own for own in (folder / "damaged").rglob("*.pack") if b".pdf" not in own.read_bytes())
    by_network = {own.parent: own for own in sorted(packs, key=lambda own: own.stat().st_size)}
    content, header, cut = sorted(by_network.values(), key=lambda own: -own.stat().st_size)[:3]
    for pack, place in ((content, HEADER_BYTES + 1), (header, 1)):
        flipped = bytearray(pack.read_bytes())
        flipped[place] ^= 1
        pack.write_bytes(flipped)
    cut.write_bytes(cut.read_bytes()[: cut.stat().st_size // 2])  # as after a crash: no warning
    result = sweep(folder, "cache_dir=damaged", "output_dir=mended")
    assert result.stderr.count("is damaged") == 2
    assert pd.read_csv(folder / "mended" / "timings.csv")["network"].nunique() == 3
    assert_same_tables(folder / "out", folder / "mended")


def test_another_configs_results_are_replaced_only_on_request(folder):
    shutil.copytree(folder / "out", folder / "taken")
    fewer = "networks=karate", "output_dir=taken"
    assert "differs in networks" in sweep(folder, *fewer, code=2).stderr
    assert len(table(folder, "networks", "taken")) == 3
    sweep(folder, *fewer, "overwrite=true")
    assert len(table(folder, "networks", "taken")) == 1


def test_each_multirun_job_gets_a_folder_and_a_joint_report_spans_them(folder):
    overrides = "networks=karate,lfr", "figures=false", "tracking.enabled=false"
    run("mec-sweep", "--multirun", *overrides, cwd=folder)
    *jobs, joined = sorted((folder / "outputs").iterdir())
    assert [mec.load_results(job)["networks"]["network"].tolist() for job in jobs] == [
        ["karate"],
        ["lfr"],
    ]
    assert mec.load_results(joined)["networks"]["network"].tolist() == ["karate", "lfr"]
    assert run("mec-report", *jobs, cwd=folder).stderr == ""
    assert "Networks: 2." in (folder / "report" / "report.html").read_text()


def test_a_full_disk_gives_a_clear_error_and_no_half_written_table(folder, namespaces):
    (folder / "full").mkdir()
    script = 'mount -t tmpfs -o size=40k none full && "$@"; code=$?; ls -A full; exit $code'
    command = "mec-sweep", "output_dir=full", "tracking.enabled=false"
    result = run("unshare", "--mount", "sh", "-c", script, "sh", *command, cwd=folder, code=2)
    assert re.fullmatch(
        r"error: Cannot write .*: No space left on device\. Make room.*\n", result.stderr
    )
    assert result.stdout.split() in ([], [".lock"])
