"""`make ui` on PostgreSQL, a sweep that logs to it, and a comparison in the browser."""

import os
import re
import shutil
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psutil
import psycopg2
import pytest
import requests
from mlflow import MlflowClient

from mec_experiments.results.tracking.links import invitation
from tests.commands import SMALL, free_port, run, started, sweep, table, wait_for


@pytest.fixture(scope="module")
def server(tmp_path_factory, program):
    """The server's address, its database's and a folder, once a sweep has logged to it."""
    folder, places = (
        tmp_path_factory.mktemp("mlflow"),
        sorted(Path("/usr/lib/postgresql").glob("*/bin")),
    )
    initdb, postgres = (program(name, *places) for name in ("initdb", "postgres"))
    with ExitStack() as stack:
        data, owner = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))), []
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(data, "postgres")
            owner = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
        run(*owner, initdb, "--auth=trust", "--username=me", "--no-sync", data / "db", cwd=data)
        ports = free_port(), free_port()
        options = "-D", data / "db", "-h", "127.0.0.1", "-p", ports[0], "-k", data, "-F"
        stack.enter_context(started(*owner, postgres, *options, cwd=data, log="log"))
        wait_for(lambda: "ready to accept" in (data / "log").read_text(), 60)
        database = f"postgresql://me@127.0.0.1:{ports[0]}/postgres"
        command = sys.executable, "-m", "mec_experiments.cli.ui", ports[1]
        uri = database.replace("postgresql", "postgresql+psycopg2")
        stack.enter_context(
            started(*command, cwd=folder, log="log", env={"MLFLOW_TRACKING_URI": uri})
        )
        token = wait_for(lambda: re.search(r"token=(\w+)", (folder / "log").read_text()))[1]
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("MLFLOW_TRACKING_TOKEN", token)
        address = f"http://127.0.0.1:{ports[1]}"
        requests.get(address, timeout=120)  # it answers once MLflow has loaded
        grid = "networks=[karate,lfr]", "flows=node_teleportation", "processes=linear_threshold"
        result = sweep(folder, *grid, "tracking.enabled=true", f"tracking.uri={address}")
        assert "warning" not in result.stderr
        yield address, database, folder, re.search(r"Compare them: (\S+)", result.stdout)[1]


def test_the_runs_are_in_postgresql(server):
    with psycopg2.connect(server[1]) as connection, connection.cursor() as cursor:
        cursor.execute("select status, count(*) from runs where experiment_id = 1 group by status")
        assert cursor.fetchall() == [("FINISHED", 1 + 2 * 6)]
        cursor.execute(
            "select count(*) from metrics natural join runs where key = 'activation' "
            "and experiment_id = 1"
        )
        assert cursor.fetchone() == (2 * 6 * 20,)


def test_only_the_token_opens_the_runs_and_their_files(server):
    address, _, folder, _ = server
    token = os.environ["MLFLOW_TRACKING_TOKEN"]
    (run_id,) = (
        r.info.run_id for r in MlflowClient(address).search_runs(["1"], "tags.kind='sweep'")
    )
    pages = ["/", "/api/2.0/mlflow/experiments/get?experiment_id=1"]
    pages.append(f"/get-artifact?run_uuid={run_id}&path=config.yaml")
    stranger, owner = requests.Session(), requests.Session()
    assert stranger.get(f"{address}/?token=wrong").status_code == 401
    assert owner.get(f"{address}/?token={token}").url == f"{address}/"
    for page in pages:
        assert stranger.get(address + page).status_code == 401
        assert stranger.get(address + page, headers={"Authorization": "Bearer "}).status_code == 401
        assert owner.get(address + page).status_code == 200
    (ui,) = (p for p in psutil.Process().children() if "mec_experiments.cli.ui" in p.cmdline())
    listening = [c.laddr.port for c in ui.net_connections() if c.status == psutil.CONN_LISTEN]
    assert (listening, ui.children()) == ([int(address.rpartition(":")[2])], [])
    assert token not in " ".join(ui.cmdline())
    assert (folder / "mlartifacts").stat().st_mode & 0o077 == 0


def test_a_link_to_a_database_has_the_port_of_the_running_ui(server, monkeypatch):
    address, database, folder, _ = server
    monkeypatch.chdir(folder)
    monkeypatch.delenv("PORT", raising=False)
    assert invitation(database, "#/runs").endswith(f"{address}/#/runs")


def test_the_printed_link_opens_the_answer_and_leads_to_the_curves_in_one_chart(server, page):
    page.goto(server[3])
    page.get_by_label("token").fill(os.environ["MLFLOW_TRACKING_TOKEN"])
    page.get_by_role("button", name="Open").click()
    answer = page.get_by_text(re.compile("Of 6 centralities, .* best mean rank")).first
    answer.wait_for(timeout=90_000)
    assert answer.evaluate("node => node.getBoundingClientRect().right <= innerWidth")
    page.goto(page.get_by_role("link", name="first network's curves").evaluate("a => a.href"))
    lines = """() => {
        const data = document.querySelector(".js-plotly-plot")?.data ?? [];
        const drawn = data.filter(line => line.y?.length === 20);
        const named = drawn.map(line => [line.name.split(" ")[1], [[...line.x], [...line.y]]]);
        return new Map(named).size === 6 && Object.fromEntries(named);
    }"""
    drawn = wait_for(lambda: page.evaluate(lines), 90)
    stored = table(server[2], "curves").query("network == 'karate' and metric == 'activation'")
    for name, rows in stored.groupby("centrality"):
        assert drawn[name][0] == [*range(100, 2001, 100)]
        assert drawn[name][1] == pytest.approx(rows["value"].tolist())


def test_long_names_fit_postgresql_and_a_deleted_experiment_gets_advice(server):
    address, _, folder, _ = server
    names = [f"{'long_' * 22}{number}{'_long' * 22}" for number in (1, 2)]
    overrides = *SMALL, "centralities=degree", "tracking.enabled=true", f"tracking.uri={address}"
    overrides += tuple(f"+centralities.{name}._target_=networkx.core_number" for name in names)
    overrides += "tracking.experiment=long", "output_dir=long"
    assert "warning" not in sweep(folder, *overrides).stderr
    client = MlflowClient(address)
    experiment = client.get_experiment_by_name("long").experiment_id
    runs = client.search_runs([experiment], "tags.kind = 'cell'")
    assert len({run.info.run_name for run in runs}) == 3
    assert {run.data.params["centrality"] for run in runs} == {"degree", *names}

    client.delete_experiment(experiment)
    assert f"restore --experiment-id {experiment}`" in sweep(folder, *overrides).stderr
    run("mec-report", "--track", "--experiment", "anew", "long", cwd=folder)
    assert len(client.search_runs([client.get_experiment_by_name("anew").experiment_id])) == 4
