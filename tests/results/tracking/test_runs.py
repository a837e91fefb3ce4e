"""Logging stored results to an SQLite store, in this process."""

import pytest
from mlflow import MlflowClient
from mlflow.entities import ViewType

from mec_experiments.results.tables import open_results
from mec_experiments.results.tracking import runs
from mec_experiments.results.tracking.client import Experiment
from tests.commands import ROOT, add_database


@pytest.mark.parametrize(("most_cells", "kind"), [(runs.MOST_CELLS, "cell"), (0, "ranking")])
def test_an_abandoned_run_is_replaced(tmp_path, monkeypatch, most_cells, kind):
    monkeypatch.setattr(runs, "MOST_CELLS", most_cells)
    add_database(tmp_path)
    uri = f"sqlite:///{tmp_path}/mlflow.db"
    experiment = Experiment(uri, "it's", (tmp_path / "a é%").as_uri())
    stored = open_results(ROOT / "tests/results/format_1")
    runs.SweepRun(experiment, stored.whole, lambda: None).begin("out")

    run = runs.SweepRun(experiment, stored.whole, lambda: None)
    assert not run.is_logged()
    run.begin("out")
    run.log_cells(stored)
    run.log_files(stored, [])
    assert [*experiment.running()] == [run.run_id]
    run.end("FINISHED")
    assert run.is_logged()

    client = MlflowClient(uri)
    assert len(experiment.tagged("kind", kind)) > 1
    assert len([path for path in (tmp_path / "a é%").rglob("*") if path.is_file()]) > 10
    deleted = client.search_runs([experiment.id], run_view_type=ViewType.DELETED_ONLY)
    assert [abandoned.info.status for abandoned in deleted] == ["KILLED"]
