"""Rankings that try to replay the judge do no better than chance."""

import networkx as nx
import pytest

from mec_experiments.sweep.wiring import role_seed
from tests.commands import sweep, table

CHEATS = """
import random
import numpy as np
import mec_experiments as mec

def replay(graph, *, seed):
    return mec.spreading_power(graph, seed=seed)

def replay_default(graph):
    return mec.spreading_power(graph)

def seeded(graph, *, seed):
    return dict(zip(graph, np.random.default_rng(seed).random(len(graph))))

def unseeded(graph):
    return {u: random.random() for u in graph}

def seeded_luck(graph, seeds, *, seed):
    return np.mean([*map(seeded(graph, seed=seed).get, seeds)])

def unseeded_luck(graph, seeds):
    return np.mean([*map(unseeded(graph).get, seeds)])

def seeded_halves(graph, *, seed):
    return {u: x > 0.5 for u, x in seeded(graph, seed=seed).items()}

def unseeded_halves(graph):
    return {u: x > 0.5 for u, x in unseeded(graph).items()}
"""


@pytest.fixture(scope="module")
def curves(tmp_path_factory):
    folder = tmp_path_factory.mktemp("judge")
    (folder / "cheats.py").write_text(CHEATS)
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30, periodic=True))
    nx.write_edgelist(torus, folder / "torus.txt", data=False)
    plugins = {
        "centralities": ("replay", "replay_default", "seeded", "unseeded"),
        "processes": ("seeded_luck", "unseeded_luck"),
        "detectors": ("seeded_halves", "unseeded_halves"),
    }
    sweep(
        folder,
        *("networks=file", "networks.file.path=torus.txt", "flows=link_teleportation"),
        *("centralities=random", "detectors=one_level", "fractions=[0.2]", "repeats=2"),
        *(f"+{axis}.{n}._target_=cheats.{n}" for axis, names in plugins.items() for n in names),
    )
    return table(folder, "curves")


def test_no_seed_that_a_ranking_has_replays_the_outbreaks(curves):
    rows = curves.query("metric == 'imprecision'")
    assert len(rows) == 10
    assert rows["value"].min() > rows.query("centrality == 'random'")["value"].mean() / 2
    assert curves.query("metric == 'kendall_tau'")["value"].abs().max() < 0.3


def test_no_ranking_draws_the_numbers_of_a_process_or_a_detector(curves):
    luck = curves.query("metric == 'reach'")["value"]
    assert luck.tolist() == pytest.approx([0.5] * 20, abs=0.09)
    spread = curves.query("metric == 'perplexity' and detector != 'one_level'")["value"]
    assert spread.tolist() == pytest.approx([2] * 20, abs=0.1)


def test_a_judges_seed_is_valid_and_nobody_elses():
    for seed in (0, 1, 42, 2**30, 2**31 - 1):
        assert 2**30 < role_seed(seed, "judge") < 2**31
        assert role_seed(seed, "judge") not in (seed, role_seed(seed, "detector"))
