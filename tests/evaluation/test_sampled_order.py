"""Kendall's τ against sampled powers, held to SciPy's τ against powers that are known exactly."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.stats import kendalltau

from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.dataset import Dataset
from mec_experiments.engine.stages import Stage
from mec_experiments.evaluation.ranking import tiers_of
from mec_experiments.methods.threads import using_threads
from mec_experiments.problems.spreaders.model import most_samples, spreading_power
from mec_experiments.problems.spreaders.sampled_order import sampled_order, tau_against
from mec_experiments.sweep.wiring import Wiring
from tests.temporal import plain

NODES, CHANCE = 120, 0.2
NOISE = np.random.default_rng(1).normal(size=NODES)
# Each node joins one of the last few, so that few are alike.
TREE = nx.Graph((u, max(0, u - 1 - int(abs(4 * NOISE[u])))) for u in range(1, NODES))
TIMES = dict(zip(TREE.edges, np.random.default_rng(2).permutation(NODES - 1).tolist(), strict=True))


def exact_power():
    """On a tree, one path leads to each node."""
    distances = dict(nx.all_pairs_shortest_path_length(TREE))
    return np.array([sum(CHANCE**d for d in distances[u].values()) for u in range(NODES)])


def exact_temporal_power():
    """That path must also rise in time, and begin after the start, which is uniform."""
    power, last = np.ones(NODES), max(TIMES.values())
    for source, paths in nx.all_pairs_shortest_path(TREE):
        for path in paths.values():
            times = [TIMES.get(link, TIMES.get(link[::-1])) for link in nx.utils.pairwise(path)]
            if times and times == sorted(times):
                power[source] += times[0] / last * CHANCE ** len(times)
    return power


def network_and_truth(name):
    if name == "sir":
        return from_networkx(TREE), exact_power(), {}
    contacts = plain.table([(time, *link) for link, time in TIMES.items()])
    network = plain.network(contacts, directed=False)
    return network, exact_temporal_power(), {"infectious_period": math.inf}


def judged(name, scores=None, seed=1, **keys):
    """A sweep's τ for these scores, or for those of `tailored`, and the powers behind it."""
    network, _, more = network_and_truth(name)
    entry = builtin_entry("processes", name, **{"probabilities": [CHANCE], **more, **keys})
    source = Stage("network", "", "tree", lambda: Dataset(network))
    wiring, results = Wiring(source, source, seed, {"fractions": [0.1]}), {}
    ((_, judge),), (optimiser,) = entry.process.settings.items(), entry.process.optimisers
    scored = Stage("scores", "", "tree", lambda: scores)
    if scores is None:
        tailored = builtin_entry("centralities", "tailored", effort=0.1)
        scored = wiring.optimised("", optimiser.call, entry, tailored)
    stage = wiring.curves("", judge, entry, wiring.ranking(scored))
    curves = stage.evaluate(results)
    tau = curves.overall["kendall_tau"], *curves.errors.get("kendall_tau", [None] * 3)[1:]
    return tau, results[stage.inputs["power"]]


both_processes = pytest.mark.parametrize("name", ["sir", "temporal_sir"])


@both_processes
def test_by_default_the_bias_is_under_a_hundredth_and_with_1000_samples_it_is_not(name):
    _, truth, _ = network_and_truth(name)
    scores = truth + 0.05 * truth.std() * NOISE
    exact = kendalltau(scores, truth).statistic
    runs = [judged(name, scores, seed)[0] for seed in range(5)]
    assert np.mean([value for value, _, _ in runs]) == pytest.approx(exact, abs=0.01)
    assert sum(low <= exact <= high for _, low, high in runs) >= 4
    assert all(high - low < 0.03 for _, low, high in runs)
    (value, _, _), power = judged(name, scores, samples=1000)
    assert power.samples == 1000
    assert value == pytest.approx(kendalltau(scores, power.mean).statistic)
    assert value < exact - 0.02


@both_processes
def test_tailored_keeps_up_with_the_judge_and_threads_change_no_bit(name):
    _, truth, _ = network_and_truth(name)
    with using_threads(1):
        (tailored, _, _), power = judged(name)
    with using_threads(3):
        (perfect, _, _), again = judged(name, truth)
    assert tailored > perfect - 0.02
    assert np.array_equal(power.batches, again.batches)


@pytest.mark.parametrize("samples", [100, 1000, 8000])
def test_the_interval_holds_the_exact_value(samples):
    network, truth = from_networkx(TREE), exact_power()
    powers = (spreading_power(network, CHANCE, samples=samples, seed=seed) for seed in range(60))
    orders = [sampled_order(power.batches) for power in powers]
    degrees = np.array([TREE.degree[u] for u in range(NODES)], dtype=float)
    for scores in (truth + 0.01 * NOISE, -truth + 0.1 * NOISE, degrees, NOISE):
        exact = kendalltau(scores, truth).statistic
        value, _, low, high = np.hstack([tau_against(order, tiers_of(scores)) for order in orders])
        assert ((low <= exact) & (exact <= high)).mean() >= 0.9
        assert (high - low).mean() < 2 * abs(exact - value.mean()) + 3 / samples**0.5


def test_no_more_samples_are_drawn_where_chance_plays_no_part():
    (value, _, _), power = judged("sir", NOISE, probabilities=[1])
    assert (value, power.samples) == (None, 1000)


def test_the_cap_falls_with_the_cost_of_a_sample_but_not_below_1000():
    assert [most_samples(seconds) for seconds in (1e-9, 1e-3, 10)] == [128_000, 16_000, 1000]


def test_under_20_samples_say_nothing_of_the_true_value():
    assert judged("sir", NOISE, samples=19)[0][1:] == (-1, 1)
