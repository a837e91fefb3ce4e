"""An MLflow experiment and its runs, through MLflow's client."""

import json
import time
from itertools import islice
from pathlib import Path
from typing import Any

from mlflow import MlflowClient, entities
from mlflow.exceptions import MlflowException

from mec_experiments.errors import InputError
from mec_experiments.results.tracking.limits import DATASET_NAME, fitted
from mec_experiments.results.tracking.metrics import Point
from mec_experiments.storage.atomic import atomic

Tags = dict[str, str]
METRICS_PER_BATCH, PARAMS_PER_BATCH = 800, 100  # MLflow takes 1,000 in all, and 100 params


def create_database(path: Path) -> None:
    """Create an SQLite store for this user alone. An interruption leaves no half-built one."""
    with atomic(path) as temporary:
        temporary.touch()
        temporary.chmod(0o600)
        MlflowClient(f"sqlite:///{temporary}").search_experiments()


class Experiment:
    """The experiment of this name. If it is absent, it is created with its files at `artifacts`.

    Runs go by their ids. Searches return the tags of each run that is not deleted.
    """

    def __init__(self, uri: str, name: str, artifacts: str | None = None) -> None:
        self._client = client = MlflowClient(uri)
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
        return str(self._client.create_run(self.id, None, tags, name).info.run_id)

    def log(self, run: str, params: dict[str, str], points: list[Point]) -> None:
        now = int(time.time() * 1000)
        metrics = (entities.Metric(key, value, now, step) for key, value, step in points)
        parameters = (entities.Param(key, value) for key, value in params.items())
        while True:
            next_metrics = list(islice(metrics, METRICS_PER_BATCH))
            next_parameters = list(islice(parameters, PARAMS_PER_BATCH))
            if not next_metrics and not next_parameters:
                return
            self._client.log_batch(run, next_metrics, next_parameters)

    def add_networks(self, run: str, networks: list[dict[str, Any]]) -> None:
        """Name rows of the table `networks` as the run's datasets."""
        inputs = [entities.DatasetInput(_dataset(network)) for network in networks]
        try:
            self._client.log_inputs(run, inputs)
        except MlflowException:  # another sweep may have added one at the same moment
            self._client.log_inputs(run, inputs)

    def add_file(self, run: str, path: Path, folder: str | None) -> None:
        self._client.log_artifact(run, str(path), folder)

    def tag(self, run: str, key: str, value: str) -> None:
        self._client.set_tag(run, key, value)

    def tag_experiment(self, key: str, value: str) -> None:
        self._client.set_experiment_tag(self.id, key, value)

    def end(self, run: str, status: str) -> None:
        self._client.set_terminated(run, status)

    def delete(self, run: str) -> None:
        self._client.delete_run(run)

    def _search(self, condition: str) -> dict[str, Tags]:
        found: dict[str, Tags] = {}
        token = None
        while True:
            page = self._client.search_runs([self.id], condition, page_token=token)
            found |= {run.info.run_id: run.data.tags for run in page}
            if not (token := page.token):
                return found


def _dataset(network: dict[str, Any]) -> entities.Dataset:
    source = json.dumps({"tags": {"network": network["network"]}})
    profile = json.dumps({key: network[key] for key in ("nodes", "links", "directed", "weighted")})
    name, digest = fitted(network["network"], DATASET_NAME), network["digest"][:32]
    return entities.Dataset(name, digest, "code", source, profile)
