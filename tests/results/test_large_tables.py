"""Reading tables in parts, and rendering figures in other processes, change no result."""

import shutil
from functools import partial

import numpy as np
import pandas as pd
import psutil
import pyarrow.parquet as pq
import pytest

from mec_experiments.methods.interruption import in_child_processes
from mec_experiments.results.contests.findings import findings_of
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import series_of, stored_series
from mec_experiments.results.figures import drawings
from mec_experiments.results.report.data import page_data
from mec_experiments.results.tables import open_results
from tests.commands import ROOT

STORED = ROOT / "tests" / "results" / "format_3"


@pytest.fixture(scope="module")
def cut(tmp_path_factory):
    """The same results, in row groups that end in the middle of networks."""
    folder = shutil.copytree(STORED, tmp_path_factory.mktemp("cut") / "results")
    for name in ("curves", "scores", "agreement"):
        table = pq.read_table(path := folder / f"{name}.parquet")
        pq.write_table(table, path, row_group_size=len(table) // 7 + 1)
    return open_results(folder)


def test_parts_hold_whole_networks(cut):
    parts = [part["network"].to_pylist() for part in cut.parts("curves")]
    assert sum(map(bool, parts)) > 1
    assert [name for part in parts for name in part] == cut.table("curves")["network"].to_pylist()
    assert sum(len(set(part)) for part in parts) == len(cut.networks)


def test_series_are_the_means_over_repeats(cut):
    keys = ["network", "flow", "detector", "centrality", "process", "setting", "metric", "scenario"]
    curves = cut.table("curves").to_pandas().fillna(dict.fromkeys(keys, "") | {"fraction": 0})
    curves.loc[curves["metric"] == "kendall_tau", "value"] = curves["value"].fillna(0)
    groups = curves.dropna(subset="value").groupby(keys, sort=False)
    for line, (key, rows) in zip(stored_series(cut), groups, strict=True):
        assert tuple(x or "" for x in (line.network, *line.ranking, *line.contest)) == key
        means = rows.groupby("fraction", sort=False)["value"].mean()
        np.testing.assert_allclose([*line.values, line.mean], [*means, means.mean()])
    assert series_of(cut.table("curves").slice(0, 0), cut.about) == []


def test_the_report_is_the_same_however_the_tables_are_cut(cut):
    whole, parts = (page_data(findings_of(x, True, False)) for x in (open_results(STORED), cut))
    assert whole == parts
    assert all(part["lines"] and part["agreement"] and part["top"] for part in parts["parts"])


def test_copies_join_families_in_a_chain():
    rows = {"network": [*"abcde"], "family": [*"ABBCD"], "digest": [*"11223"]}
    assert families_of(pd.DataFrame(rows).to_dict("records")) == dict(
        zip("abcde", "AAAAD", strict=True)
    )


def test_other_processes_render_the_same_bytes(cut, monkeypatch):
    findings, waits = findings_of(cut, True, False), []
    monkeypatch.setattr(drawings, "usable_cores", lambda: 1)
    here = drawings.figure_files(findings, lambda: waits.append("here"))
    monkeypatch.setattr(drawings, "usable_cores", lambda: 2)
    monkeypatch.setattr(drawings, "MANY_FIGURES", 1)
    assert drawings.figure_files(findings, lambda: waits.append("there")) == here
    assert waits == ["there"]


def test_ctrl_c_leaves_no_process():
    def interrupt():
        raise KeyboardInterrupt

    before = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt):
        in_child_processes([partial(sum, range(10**12))] * 2, 2, interrupt)
    assert set(psutil.Process().children()) <= before
