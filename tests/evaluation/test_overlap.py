from itertools import combinations

import numpy as np
import pytest

from mec_experiments.errors import UndefinedError
from mec_experiments.evaluation.overlap import overlap
from mec_experiments.evaluation.ranking import tiers_of
from mec_experiments.problems.spreaders.imprecision import imprecision, strongest
from mec_experiments.problems.spreaders.model import Power, strongest_spreaders
from mec_experiments.problems.spreaders.sampled_order import overlap_against, sampled_order


@pytest.mark.parametrize("seed", range(5))
def test_it_is_the_most_that_is_shared_with_any_best_set(seed):
    generator, sizes = np.random.default_rng(seed), np.arange(1, 9)
    truth, order = generator.integers(4, size=8) * 1.0, generator.permutation(8)
    for size, found in zip(sizes, overlap(tiers_of(truth), order, sizes), strict=True):
        sets = [[*nodes] for nodes in combinations(range(8), size)]
        best = [nodes for nodes in sets if truth[nodes].sum() == np.sort(truth)[-size:].sum()]
        assert found == max(len({*nodes} & {*order[:size]}) for nodes in best) / size


@pytest.mark.parametrize("error_of_ranking", [0, 0.5, 10])
def test_the_interval_holds_the_overlap_with_the_true_top(error_of_ranking):
    generator, sizes, held = np.random.default_rng(1), np.array([3, 15, 60]), []
    for _ in range(60):
        truth = generator.normal(size=300)
        order = np.argsort(-truth - error_of_ranking * generator.normal(size=300))
        found = overlap_against(sampled_order(generator.normal(truth, 1, (20, 300))), order, sizes)
        exact = overlap(tiers_of(truth), order, sizes)
        held.append((found.low <= exact) & (exact <= found.high))
    assert np.mean(held, axis=0).min() >= 0.9


def test_outbreaks_that_all_but_die_out_give_numbers_and_none_at_all_a_reason():
    batches, sizes = np.zeros((20, 10)), np.array([1, 3])
    with pytest.raises(UndefinedError, match="died out"):
        strongest_spreaders(Power(batches, batches[0], 20, 0.1), fractions=[0.1])
    batches[0, 2] = 1
    found = imprecision(batches, strongest(batches, sizes), np.arange(10), sizes)
    assert found.value.tolist() == [1, 0]
    assert np.isfinite(found).all()
