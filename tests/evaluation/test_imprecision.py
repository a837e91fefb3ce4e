"""Imprecision's interval against a truth that symmetry, or far more samples, make known."""

import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.degree import degree
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank, selection_sizes
from mec_experiments.problems.spreaders.imprecision import imprecision, strongest
from mec_experiments.problems.spreaders.model import spreading_power, strongest_spreaders
from mec_experiments.spreading.probability import infection_probability

FRACTIONS = [0.005, 0.02, 0.1, 0.2]
HUBS = nx.powerlaw_cluster_graph(200, 2, 0.5, seed=1)
# The samples cannot tell which of the two hubs is the stronger.
TWIN_HUBS = nx.Graph([*((0, u) for u in range(2, 102)), *((1, u) for u in range(102, 200))])


def estimates(network, ranking, runs, samples, probability=None):
    """Value, error, low and high, each with a row per run."""
    found, chance = [], infection_probability(network, probability)
    sizes = selection_sizes(network.nodes, FRACTIONS)
    for seed in range(runs):
        power = spreading_power(network, chance, samples=samples, seed=seed)
        best = strongest_spreaders(power, fractions=FRACTIONS)
        found.append(imprecision(power.batches, best, ranking.order, sizes))
    return np.array(found).transpose(1, 0, 2)


def test_the_value_compares_with_as_many_truly_best_nodes():
    powers, sizes = np.array([[4.0, 1, 3, 2]]), np.array([1, 2, 4])
    found = imprecision(powers, strongest(powers, sizes), np.array([2, 1, 0, 3]), sizes)
    assert found.value == pytest.approx([1 - 3 / 4, 1 - 4 / 7, 0])
    assert (found.low.tolist(), found.high.tolist()) == ([0] * 3, [1] * 3)


@pytest.mark.parametrize("samples", [100, 1000])
def test_on_a_torus_the_value_is_too_high_and_the_interval_holds_zero(samples):
    network = from_networkx(nx.grid_2d_graph(14, 14, periodic=True))
    ranking = rank(network, degree(network), seed=1)
    value, error, low, high = estimates(network, ranking, 200, samples=samples)
    assert ((value - 1.96 * error > 0).mean(axis=0) > 0.3).all()
    assert ((low == 0).mean(axis=0) >= 0.9).all()
    assert (high.mean(axis=0) < 3 * value.mean(axis=0)).all()


@pytest.mark.slow
@pytest.mark.parametrize("samples", [100, 1000])
@pytest.mark.parametrize(
    ("graph", "order", "chance"),
    [
        (HUBS, "degree", None),
        (HUBS, "degree", 0.3),
        (HUBS, "random", None),
        (nx.gnm_random_graph(200, 700, seed=1, directed=True), "degree", None),
        (TWIN_HUBS, "second hub", 0.02),
    ],
)
def test_with_hubs_the_interval_holds_the_truth(graph, order, chance, samples):
    network = from_networkx(graph)
    scores = {"degree": degree(network), "random": np.zeros(200)}
    ranking = rank(network, scores.get(order, -np.abs(np.arange(200) - 1.1)), seed=1)
    chance = infection_probability(network, chance)
    power = spreading_power(network, chance, samples=400_000, seed=1000).mean
    sizes = [round(200 * fraction) for fraction in FRACTIONS]
    truth = [1 - power[ranking.order[:k]].sum() / np.sort(power)[-k:].sum() for k in sizes]
    *_, low, high = estimates(network, ranking, 200, samples=samples, probability=chance)
    assert (((low <= truth) & (truth <= high)).mean(axis=0) >= 0.9).all()
    assert (high - low).mean() < 4 / samples**0.5


def test_the_standard_error_matches_the_spread_between_seeds():
    network = from_networkx(HUBS)
    value, error, *_ = estimates(network, rank(network, degree(network), seed=1), 100, samples=2000)
    assert error.mean(axis=0)[2:] == pytest.approx(value.std(axis=0)[2:], rel=0.3)
