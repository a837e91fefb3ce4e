"""MLflow's own server with basic auth."""

import sys
from urllib.parse import quote

import pytest
import requests

from mec_experiments.cli.ui import QUIET
from mec_experiments.errors import shortened
from tests.commands import SMALL, add_database, free_port, listens, started, sweep, wait_for

PASSWORD = "hunter2 @:/#%hunter3"
# Without its cache of logins, the server hashes the password for each request.
CONFIG = f"""
[mlflow]
default_permission = READ
database_uri = sqlite:///users.db
auth_cache_ttl_seconds = 600
admin_username = admin
admin_password = {PASSWORD.replace("%", "%%")}
"""


@pytest.mark.slow
def test_a_sweep_logs_in_and_keeps_the_password_to_itself(tmp_path):
    (server := tmp_path / "server").mkdir()
    add_database(server)
    (work := tmp_path / "work").mkdir()
    (tmp_path / "auth.ini").write_text(CONFIG)
    address = f"127.0.0.1:{(port := free_port())}"
    command = sys.executable, "-m", "mlflow", "server", "--app-name=basic-auth", f"--port={port}"
    variables = {"MLFLOW_AUTH_CONFIG_PATH": str(tmp_path / "auth.ini")}
    variables |= QUIET | {"MLFLOW_FLASK_SERVER_SECRET_KEY": "key"}
    overrides = *SMALL, "centralities=degree", "figures=true", "tracking.enabled=true"
    with started(*command, "--workers=1", cwd=server, log="log", env=variables) as process:
        wait_for(lambda: listens(port) or process.poll())
        assert process.poll() is None, (server / "log").read_text()
        wrong = sweep(work, *overrides, f"tracking.uri=http://admin:hunter2@{address}")
        assert "refused the login. Set MLFLOW_TRACKING_USERNAME" in wrong.stderr
        uri = f"http://admin:{quote(PASSWORD, safe='')}@{address}"
        in_uri = sweep(work, *overrides, f"tracking.uri={uri}")
        login = {"MLFLOW_TRACKING_USERNAME": "admin", "MLFLOW_TRACKING_PASSWORD": PASSWORD}
        beside = sweep(
            work, *overrides, f"tracking.uri=http://{address}", "output_dir=b", env=login
        )
        assert "warning" not in in_uri.stderr + beside.stderr
        found = requests.post(
            f"http://{address}/api/2.0/mlflow/runs/search",
            json={"experiment_ids": ["1"], "filter": "tags.logged = 'all'"},
            auth=("admin", PASSWORD),
            timeout=60,
        )
    assert len(found.json()["runs"]) == 2
    assert len(list(server.rglob("report.html"))) == 2
    assert "hunter" not in "".join(own.stdout + own.stderr for own in (wrong, in_uri, beside))
    for path in (*work.rglob("*"), *server.rglob("*")):
        assert path.is_dir() or b"hunter" not in path.read_bytes(), path


@pytest.mark.parametrize("most", range(19, 50, 3))
def test_a_long_message_is_cut_between_words(most):
    text = "the server at this port said that it was not at all well"
    *words, mark = shortened(text, most).split(" ")
    assert (words, mark) == (text.split()[: len(words)], "…")
    assert most - 9 < len(shortened(text, most)) <= most
