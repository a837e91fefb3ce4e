import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mec_experiments.centralities.degree import degree
from mec_experiments.centralities.ranking import Ranking, rank
from mec_experiments.communities.partition import Partition
from mec_experiments.evaluation import significance
from mec_experiments.evaluation.agreement import kendall_tau, monotonicity
from mec_experiments.evaluation.imprecision import imprecision
from mec_experiments.evaluation.perplexity import perplexity
from mec_experiments.networks.convert import from_networkx
from mec_experiments.spreading.sir import judge_spreaders, spreading_power


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 20)), min_size=2, max_size=60))
def test_kendall_tau_is_scipys(pairs):
    first, second = np.array(pairs, dtype=np.int32).T.copy()
    expected = stats.kendalltau(first, second).statistic
    assert kendall_tau(first, second) == (None if np.isnan(expected) else pytest.approx(expected))


@pytest.mark.parametrize(
    ("tiers", "value"), [([0, 1, 2], 1), ([0, 0, 0], 0), ([0, 0, 1, 2], 25 / 36)]
)
def test_monotonicity_falls_with_ties(tiers, value):
    ranking = Ranking(np.arange(len(tiers)), np.array(tiers))
    assert monotonicity(ranking).overall == {"monotonicity": pytest.approx(value)}


def test_perplexity_counts_the_modules_that_the_top_nodes_share_evenly():
    ranking, modules = Ranking(np.arange(4), np.arange(4)), Partition(np.array([0, 1, 0, 2]))
    values = perplexity(ranking, modules, fractions=[0.25, 0.5, 1]).values[0]
    assert values == pytest.approx([1, 2, 2**1.5])


def test_imprecision_compares_with_as_many_truly_best_nodes():
    values, _ = imprecision(np.array([[4.0, 1, 3, 2]]), np.array([2, 1, 0, 3]), np.array([1, 2, 4]))
    assert values == pytest.approx([1 - 3 / 4, 1 - 4 / 7, 0])


def test_the_error_of_imprecision_matches_the_spread_between_seeds():
    network = from_networkx(nx.powerlaw_cluster_graph(200, 2, 0.5, seed=1))
    ranking = rank(network, degree(network), seed=1)
    powers = (spreading_power(network, samples=2000, seed=seed) for seed in range(100))
    runs = [judge_spreaders(ranking, power, fractions=[0.1, 0.2]) for power in powers]
    spread = np.std([run.values[0] for run in runs], axis=0)
    assert np.mean([run.errors[0] for run in runs], axis=0) == pytest.approx(spread, rel=0.3)


def test_intervals_and_tests_are_scipys():
    results = (np.random.default_rng(1).normal(size=(12, 4)) + np.array([2, 1.7, 1, 0])).round(1)
    _, low, high = significance.mean_interval(results)
    expected = stats.ttest_1samp(results, 0).confidence_interval()
    assert [*low, *high] == pytest.approx([*expected.low, *expected.high])
    assert significance.friedman(results) == pytest.approx(
        stats.friedmanchisquare(*results.T).pvalue
    )
    assert significance.places(results).tolist() == stats.rankdata(-results, axis=1).tolist()
    differences = [(results[:, other] - results[:, 0]).round(1) for other in (3, 2, 1)]
    raw = [stats.wilcoxon(d[d != 0]).pvalue for d in differences]
    assert raw == sorted(raw)
    holm = np.maximum.accumulate(np.array(raw) * [3, 2, 1])
    assert significance.against(results, 0) == pytest.approx([1, *holm[::-1]])


@pytest.mark.parametrize("rankings", [2, 3, 10, 28])
def test_the_networks_needed_are_the_fewest_on_which_a_clean_win_is_significant(rankings):
    def p_value(networks):
        results = -np.outer(np.arange(1, networks + 1), np.arange(rankings)).astype(float)
        return significance.against(results, 0)[1]

    needed = significance.networks_needed(rankings)
    assert p_value(needed) <= 0.05 < p_value(needed - 1)
