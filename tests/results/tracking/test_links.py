"""The link that ends a sweep leads to the store and the port that `mec-ui` serves."""

import socket
import sys

import pytest

from mec_experiments.results.tracking.links import invitation
from tests.commands import ROOT, run

HERE = "sqlite:///mlflow.db"


@pytest.mark.parametrize(
    ("uri", "variables", "command", "port"),
    [
        (HERE, {}, "mec-ui", 5000),
        (HERE, {"PORT": "5001"}, "mec-ui 5001", 5001),
        (HERE, {"PORT": "http"}, "mec-ui", 5000),
        ("sqlite:///a b.db", {}, "MLFLOW_TRACKING_URI='sqlite:///a b.db' mec-ui", 5000),
        ("sqlite:///b.db", {"MLFLOW_TRACKING_URI": "sqlite:///b.db"}, "mec-ui", 5000),
        ("mysql://me:hunter2@db", {}, "MLFLOW_TRACKING_URI='mysql://me:***@db' mec-ui", 5000),
    ],
)
def test_the_command_serves_the_link(monkeypatch, tmp_path, uri, variables, command, port):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PORT", raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert invitation(uri, "#/a") == f"Compare them after `{command}`: http://127.0.0.1:{port}/#/a"


def test_in_the_clone_the_command_is_makes(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("PORT", "5000")
    assert "`make ui`" in invitation(HERE, "#/a")
    monkeypatch.setenv("PORT", "5001")
    assert "`make ui PORT=5001`" in invitation(HERE, "#/a")


def test_the_ui_refuses_a_port_that_it_cannot_serve(tmp_path):
    (tmp_path / "mlflow.db").touch()
    command = sys.executable, "-m", "mec_experiments.cli.ui"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Cannot use port {port}" in run(*command, port, cwd=tmp_path, code=2).stderr
    assert "PORT must be a number" in run(*command, "70000", cwd=tmp_path, code=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["mlflow.db"]
