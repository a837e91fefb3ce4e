"""Sentinels as a process of sweeps."""

import numpy as np
import pytest

from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.sentinels.model import judge_sentinels
from tests.commands import sweep, table
from tests.graphs import both_directions
from tests.tasks import exact


@both_directions
def test_the_curves_are_the_exact_values_within_their_intervals(directed):
    graph = exact.small_graph("sentinels", 3, directed)
    network, (chances, steps) = from_networkx(graph), exact.distances(graph)
    ranking = rank(network, np.zeros(9), seed=1)
    tops = [ranking.order[:size].tolist() for size in (2, 3, 5)]
    truths = {
        "infected": np.array([exact.valuer(graph, "sentinels")(top) / 9 for top in tops]),
        "noticed": [
            chances @ np.isfinite(steps[:, :, top]).any(axis=2).mean(axis=1) for top in tops
        ],
    }
    keys = {"samples": 200, "fractions": [2 / 9, 3 / 9, 5 / 9]}
    runs = [judge_sentinels(network, ranking, exact.P, seed=seed, **keys) for seed in range(100)]
    for metric, truth in truths.items():
        value, _, low, high = np.array([run[metric] for run in runs]).swapaxes(0, 1)
        assert value.mean(axis=0) == pytest.approx(truth, rel=0.02)
        assert ((low <= truth) & (truth <= high)).mean() >= 0.9


def test_in_a_sweep_the_optimiser_beats_degree_which_beats_chance(tmp_path):
    grid = "networks=les_miserables", "processes=sentinels", "centralities=[tailored,degree,random]"
    sweep(tmp_path, *grid, "detectors=one_level")
    board = table(tmp_path, "leaderboard").query("metric == 'infected'")
    assert board["centrality"].tolist() == ["tailored", "degree", "random"]
    noticed = table(tmp_path, "leaderboard").query("metric == 'noticed'")
    assert noticed["centrality"].iloc[0] == "tailored"
