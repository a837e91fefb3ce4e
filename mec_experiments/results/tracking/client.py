"""An MLflow experiment: opening its store, finding its runs, and what fits in them."""

import json
import re
import socket
import time
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from filelock import FileLock
from mlflow import MlflowClient, entities
from mlflow.exceptions import MlflowException

from mec_experiments.errors import InputError
from mec_experiments.storage.atomic import atomic

Tags = dict[str, str]
Point = tuple[str, float, int]  # a metric's name, its value and the step
SQLITE = "sqlite:///"
DATABASE_PORTS = {"postgresql": 5432, "mysql": 3306, "mssql": 1433}
# The widths of the columns in MLflow's tables. Unlike SQLite, PostgreSQL enforces them.
RUN_NAME, KEY, DATASET_NAME, TAG, PARAM = 250, 250, 500, 5000, 6000


class Experiment:
    """The experiment of this name. If it is absent, it is created with its files at `artifacts`.

    Runs go by their ids. Searches return the tags of each run that is not deleted.
    """

    def __init__(self, uri: str, name: str, artifacts: str | None = None) -> None:
        self.client = client = MlflowClient(uri)
        if client.get_experiment_by_name(name) is None:
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                client.create_experiment(name, artifacts, tags)
            except MlflowException:
                if client.get_experiment_by_name(name) is None:  # else another sweep was quicker
                    raise
        found = client.get_experiment_by_name(name)
        assert found is not None
        self.id = str(found.experiment_id)
        if found.lifecycle_stage == "deleted":  # its name stays taken
            raise InputError(
                f"the experiment {name!r} was deleted. Restore it with `mlflow experiments restore "
                f"--experiment-id {self.id}`, with MLFLOW_TRACKING_URI set to this store, "
                "or choose another with tracking.experiment=NAME, or mec-report's --experiment NAME"
            )

    def tagged(self, key: str, value: str) -> dict[str, Tags]:
        return self._search(f"tags.{key} = '{value}'")

    def running(self) -> dict[str, Tags]:
        return self._search("attributes.status = 'RUNNING'")

    def start(self, name: str, tags: Tags) -> str:
        return str(self.client.create_run(self.id, None, tags, fitted(name, RUN_NAME)).info.run_id)

    def log(self, run: str, params: dict[str, str], points: list[Point]) -> None:
        now = int(time.time() * 1000)
        metrics = [entities.Metric(key, value, now, step) for key, value, step in points]
        parameters = [entities.Param(key, fitted(value, PARAM)) for key, value in params.items()]
        self.client.log_batch(run, metrics, parameters)

    def add_networks(self, run: str, networks: list[dict[str, Any]]) -> None:
        """Name rows of the table `networks` as the run's datasets."""
        inputs = [entities.DatasetInput(_dataset(network)) for network in networks]
        try:
            self.client.log_inputs(run, inputs)
        except MlflowException:  # another sweep may have added one at the same moment
            self.client.log_inputs(run, inputs)

    def _search(self, condition: str) -> dict[str, Tags]:
        found: dict[str, Tags] = {}
        token = None
        while True:
            page = self.client.search_runs([self.id], condition, page_token=token)
            found |= {run.info.run_id: run.data.tags for run in page}
            if not (token := page.token):
                return found


def open_experiment(uri: str, name: str, timeout: float) -> Experiment:
    """With no wait on a dead server, and with no race to create an SQLite store."""
    parts = urlsplit(uri)
    port = DATABASE_PORTS.get(parts.scheme.partition("+")[0])
    if port and parts.hostname:
        # MLflow would retry a database for minutes.
        socket.create_connection((parts.hostname, parts.port or port), timeout).close()
    if not uri.startswith(SQLITE):
        return Experiment(uri, name)
    database = Path(uri.removeprefix(SQLITE).partition("?")[0]).absolute()
    database.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{database}.lock"):
        if not database.exists():
            with atomic(database) as temporary:  # an interruption leaves no half-built store
                temporary.touch()
                temporary.chmod(0o600)
                MlflowClient(f"{SQLITE}{temporary}").search_experiments()
        artifacts = database.parent / "mlartifacts"
        artifacts.mkdir(0o700, exist_ok=True)
        return Experiment(uri, name, artifacts.as_uri())


def fitted(text: str, most: int) -> str:
    """A long text loses its middle, and gains a hash so that two such texts stay distinct."""
    text = text.replace("\0", " ")
    if len(text) <= most:
        return text
    mark, side = f" .. {sha256(text.encode()).hexdigest()[:6]} .. ", (most - 14) // 2
    return text[:side] + mark + text[-side:]


def safe(key: str) -> str:
    """MLflow allows few characters in a key. This leaves room for a short prefix."""
    return fitted(re.sub(r"[^\w. -]", "_", key), KEY - 20)


def _dataset(network: dict[str, Any]) -> entities.Dataset:
    source = json.dumps({"tags": {"network": network["network"]}})
    profile = json.dumps({key: network[key] for key in ("nodes", "links", "directed", "weighted")})
    name, digest = fitted(network["network"], DATASET_NAME), network["digest"][:32]
    return entities.Dataset(name, digest, "code", source, profile)
