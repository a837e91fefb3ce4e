"""Addresses that open a comparison in MLflow's UI ready-made."""

import json
import os
import shlex
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

from mec_experiments.storage.redaction import redact
from mec_experiments.storage.shipped import PACKAGE

TAG = "comparison"
DEFAULT_URI, DEFAULT_PORT = "sqlite:///mlflow.db", 5000
PORT_FILE = Path("mlflow.db.port")  # in the working directory, whatever the store


def table_view(sweep: str, kind: str, metrics: list[str]) -> tuple[str, str]:
    """An experiment's tag: one sweep's runs of a kind, with these columns, rising by the first.

    The UI takes its columns from such a shared view, and not from the address.
    """
    columns = [f"metrics.`{name}`" for name in metrics]
    view = {
        "searchFilter": f"tags.sweep_id = '{sweep}' and tags.kind = '{kind}'",
        "selectedColumns": columns,
        "columnOrder": columns,
        "orderByKey": columns[0],
        "orderByAsc": True,
    }
    return f"mlflow.sharedViewState.{sweep}", json.dumps(view)


def table_link(experiment: str, sweep: str) -> str:
    return f"#/experiments/{experiment}/runs?viewStateShareKey={sweep}"


def run_link(experiment: str, run: str) -> str:
    return f"#/experiments/{experiment}/runs/{run}"


def report_link(experiment: str, run: str) -> str:
    return f"{run_link(experiment, run)}/artifacts/report.html"


def curves_link(experiment: str, runs: list[str], metric: str) -> str:
    """These runs' curves in one chart, along the step. By default the axis would be the time."""
    values = {"runs": runs, "metric": metric, "experiments": [experiment]}
    values |= {"plot_metric_keys": [metric]}
    query = {key: json.dumps(value, separators=(",", ":")) for key, value in values.items()}
    return f"#/metric?{urlencode(query, quote_via=quote, safe=',')}&x_axis=step"


def invitation(uri: str, link: str) -> str:
    """The whole address, and the command that serves it if one is needed. No password is shown."""
    parts = urlsplit(uri)
    if parts.scheme in ("http", "https"):
        server = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        return f"Compare them: {server}/{link}"
    port = _ui_port()
    command = ui_command(None if port == DEFAULT_PORT else str(port))
    if uri != ui_store():
        command = f"MLFLOW_TRACKING_URI={shlex.quote(redact(uri))} {command}"
    return f"Compare them after `{command}`: http://127.0.0.1:{port}/{link}"


def ui_command(port: str | None = None) -> str:
    """In a clone that is make's target, since the clone's .venv may not be on the PATH."""
    if Path.cwd() == PACKAGE.parent.resolve() and Path("Makefile").exists():
        return f"make ui PORT={port}" if port else "make ui"
    return f"mec-ui {port}" if port else "mec-ui"


def ui_store() -> str:
    """The store that `mec-ui` serves."""
    return os.environ.get("MLFLOW_TRACKING_URI", DEFAULT_URI)


def port_in(text: str) -> int | None:
    """The port that a text names, if it names one."""
    with suppress(ValueError):
        if 0 < int(text) < 2**16:
            return int(text)
    return None


def remember_port(port: int) -> None:
    """Let later sweeps in this directory link to the port that `mec-ui` serves."""
    with suppress(OSError):
        PORT_FILE.write_text(str(port))


def _ui_port() -> int:
    """PORT, which make also passes on from its arguments, or else that of the last `mec-ui`."""
    remembered = None
    with suppress(OSError, ValueError):
        remembered = port_in(PORT_FILE.read_text())
    return port_in(os.environ.get("PORT", "")) or remembered or DEFAULT_PORT
