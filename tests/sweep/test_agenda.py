"""A sweep that has room for one network at a time equals one that has room for all."""

import re

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.engine.ledger import Ledger
from mec_experiments.sweep import agenda
from tests.commands import SMALL, assert_same_tables, sweep

# Twice the epidemic threshold is above 1 on the ring, and the plug-in fails on the others.
GRAPHS = {
    "ring": nx.cycle_graph(12),
    "dense": nx.gnm_random_graph(30, 120, seed=1),
    "small": nx.complete_graph(6),
    "copy": nx.complete_graph(6),
}
GRID = "centralities=[degree,pagerank]", "detectors=one_level", "flows=link_teleportation"
GRID += "processes=[linear_threshold,sir]", "processes.sir.samples=20", "figures=false"
GRID += "+centralities.picky._target_=picky.score", "tracking.enabled=false"
PICKY = "def score(G):\n    assert len(G) == 12\n    return {u: int(u) for u in G}\n"


@pytest.fixture
def swept(tmp_path, monkeypatch):
    (tmp_path / "picky.py").write_text(PICKY)
    monkeypatch.syspath_prepend(tmp_path)

    def run(name, room, *overrides):
        monkeypatch.setattr(agenda, "OPEN_STAGES", room)
        places = f"output_dir={tmp_path / name}", f"cache_dir={tmp_path / 'cache'}"
        return mec.run_sweep(*GRID, *places, *overrides, networks=GRAPHS)

    return run


def test_tables_and_accounts_do_not_depend_on_the_room(swept, tmp_path, monkeypatch):
    held, take_on = [], Ledger.take_on

    def counting(ledger, stages):
        take_on(ledger, stages)
        held.append({stage.network for stage in ledger.stages_with("open")})

    monkeypatch.setattr(Ledger, "take_on", counting)
    narrow = swept("narrow", 1, "processes.sir.multiples=[2]")
    assert held[1:] == [{"dense"}, {"ring"}, {"small"}, {"copy"}]
    wide = swept("wide", 10**6, "processes.sir.multiples=[2]")
    assert_same_tables(tmp_path / "narrow", tmp_path / "wide")
    assert narrow["networks"]["network"].tolist() == [*GRAPHS]
    assert narrow["failures"]["network"].tolist() == ["dense", "small", "copy"]
    assert narrow["leaderboard"].query("process == 'sir'")["left_out"].eq(1).all()
    costs = [pd.read_csv(own.folder / "costs.csv").iloc[:, :4] for own in (narrow, wide)]
    assert costs[0].equals(costs[1])
    assert len([*tmp_path.glob("cache/stages/*")]) == 3  # a copy shares its original's folder


def test_a_setting_that_is_undefined_everywhere_fails_however_late_that_shows(swept):
    results = swept("out", 1, "processes.sir.multiples=[100]")
    failures = results["failures"].query("stage != 'scores picky'")
    assert failures["network"].tolist() == [*GRAPHS]


def test_a_dry_run_says_how_many_cores_could_be_busy(tmp_path):
    def cores(trials):
        more = "networks=lfr", "detectors=infomap", f"detectors.infomap.trials={trials}"
        printed = sweep(tmp_path, *SMALL, *more, "dry_run=true").stdout
        return int(re.search(r"could keep about (\d+) cores? busy", printed)[1])

    assert 5 < 8 * cores(5000) < cores(50_000) < 12 * cores(5000)
