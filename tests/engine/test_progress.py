"""What is said of the time that is left, by a clock that the test sets."""

import io
from types import SimpleNamespace

import pytest
from rich.console import Console

from mec_experiments.config.composition import compose_settings
from mec_experiments.engine import progress
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.ledger import Ledger
from mec_experiments.sweep.plan import make_plan
from tests.commands import SMALL


@pytest.fixture
def line_at(tmp_path, monkeypatch):
    """The line of progress at some second, while a plug-in that began at 0 is still running."""
    plugin = "+centralities.mine._target_=networkx.degree_centrality"
    settings = compose_settings([*SMALL, "centralities=degree", plugin])
    ledger = Ledger(make_plan(settings).stages, Cache(tmp_path))
    running = [[task] for task in ledger.advance() if task.stage.detail == "mine"]
    workers = SimpleNamespace(cpus=lambda: 2, running=lambda: running)
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(progress, "time", clock)
    with progress.progress(ledger, Console(file=(output := io.StringIO()), width=300)) as tick:
        tick(workers)

        def line(second, finished=0):
            ledger.estimate_done["scores"] = finished
            clock.monotonic = lambda: second
            tick(workers)
            return output.getvalue().splitlines()[-1]

        yield line


def test_no_time_is_given_before_any_work_has_been_timed(line_at):
    assert "left" not in line_at(6)


def test_a_task_far_past_its_estimate_is_named_in_place_of_the_time_left(line_at):
    assert line_at(6, finished=12).endswith("s left")
    line = line_at(600, finished=12)
    assert line.endswith("karate, scores mine has run for 10 min (estimate: 1 s)")
    assert "left" not in line
