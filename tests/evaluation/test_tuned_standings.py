"""Many simulated sweeps in which tuning has nothing to find, or something."""

import numpy as np
import pytest

from mec_experiments.evaluation.standings import chosen_on_others, standings

SWEEPS = 400


def share_found_better(families, values, advantage=0.0, cheat=False):
    """All values and `random` draw their results alike, but for the last value's advantage."""
    generator, found = np.random.default_rng([families, values]), 0
    for _ in range(SWEEPS):
        tried = generator.normal(size=(families, values))
        tried[:, -1] += advantage
        chosen = tried.mean(axis=0).argmax() if cheat else chosen_on_others(tried, range(families))
        results = np.column_stack([tried[range(families), chosen], generator.normal(size=families)])
        rows = standings(results, range(families), False, np.array([not cheat, False]))
        found += rows[1]["differs_from_best"]
    return found / SWEEPS


@pytest.mark.parametrize(("families", "values"), [(8, 3), (12, 20), (30, 5), (30, 50)])
def test_a_choice_among_random_orders_is_not_found_better_than_random(families, values):
    """A two-sided test at 5 % may err that way in 2.5 %. 4 % allows for the simulation's noise."""
    assert share_found_better(families, values) <= 0.04


def test_choosing_with_hindsight_would_be():
    assert share_found_better(30, 50, cheat=True) > 0.1


def test_a_value_that_is_better_is_found():
    assert share_found_better(30, 5, advantage=2) > 0.8


def test_each_fold_gets_the_best_value_of_the_other_folds_in_any_order_of_networks():
    tried = np.random.default_rng(1).normal(size=(12, 4))
    names, places = np.array([*"abcdefghijkl"]), (-tried).argsort().argsort()
    for folds in (2, 5, None):
        fold = np.arange(12) % (folds or 12)
        expected = [places[fold != own].sum(axis=0).argmin() for own in fold]
        assert chosen_on_others(tried, names, folds) == expected
        assert chosen_on_others(tried[::-1], names[::-1], folds) == expected[::-1]
