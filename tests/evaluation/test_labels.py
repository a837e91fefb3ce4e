"""The intervals and the ROC curve of known labels, where the truth is known."""

import numpy as np
import pytest
from scipy.stats import norm

from mec_experiments.problems.labels.measures import average_precision, roc_area, roc_curve


def drawn(generator, yeses, noes, shift):
    """Whether each node is a yes or a no, best first, where a yes scores `shift` higher."""
    is_yes = np.arange(yeses + noes) < yeses
    order = np.argsort(-(generator.normal(size=yeses + noes) + shift * is_yes))
    return 1.0 * is_yes[order], 1.0 * ~is_yes[order]


@pytest.mark.parametrize(("yeses", "noes", "shift"), [(20, 200, 1), (100, 100, 0), (30, 300, 2)])
def test_intervals_hold_the_truth_about_95_times_in_100(yeses, noes, shift):
    generator = np.random.default_rng(yeses)
    endless = drawn(generator, 2000 * yeses, 2000 * noes, shift)
    truths = {
        roc_area: norm.cdf(shift / np.sqrt(2)),
        average_precision: average_precision(*endless).value[0],
    }
    for metric, truth in truths.items():
        estimates = [metric(*drawn(generator, yeses, noes, shift)) for _ in range(600)]
        assert np.mean([each.low[0] <= truth <= each.high[0] for each in estimates]) > 0.92


def test_the_roc_curve_is_that_of_two_normal_distributions():
    false, true = roc_curve(*drawn(np.random.default_rng(1), 50_000, 50_000, 1.0))
    assert true == pytest.approx(norm.cdf(norm.ppf(false) + 1), abs=0.015)


def test_a_ranking_that_ties_all_gives_the_diagonal():
    false, true = roc_curve(np.array([3.0]), np.array([7.0]))
    assert true == pytest.approx(false)
