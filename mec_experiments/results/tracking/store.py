"""Open an MLflow store: quietly, with no wait on a dead server, and with no race to create it."""

import logging
import os
import socket
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from filelock import FileLock

if TYPE_CHECKING:
    from mec_experiments.results.tracking.client import Experiment

SQLITE = "sqlite:///"
DATABASE_PORTS = {"postgresql": 5432, "mysql": 3306, "mssql": 1433}


def open_experiment(uri: str, name: str, timeout: float) -> "Experiment":
    """The experiment, which is created if need be."""
    os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_DISABLE_AGENT_HINT="1")
    os.environ["MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT"] = "true"
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", str(max(1, round(timeout))))
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("AWS_MAX_ATTEMPTS", "2")  # for artifacts on S3
    logging.disable(logging.CRITICAL)
    parts = urlsplit(uri)
    port = DATABASE_PORTS.get(parts.scheme.partition("+")[0])
    if port and parts.hostname:
        # MLflow would retry a database for minutes.
        socket.create_connection((parts.hostname, parts.port or port), timeout).close()
    # MLflow reads some of the variables above when it is imported.
    from mec_experiments.results.tracking.client import Experiment, create_database

    if not uri.startswith(SQLITE):
        return Experiment(uri, name)
    database = Path(uri.removeprefix(SQLITE).partition("?")[0]).absolute()
    database.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{database}.lock"):
        if not database.exists():
            create_database(database)
        artifacts = database.parent / "mlartifacts"
        artifacts.mkdir(0o700, exist_ok=True)
        return Experiment(uri, name, artifacts.as_uri())
