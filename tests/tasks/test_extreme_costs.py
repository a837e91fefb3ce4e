"""Costs from the smallest float to the largest, beside brute force on exact fractions."""

import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.constraints import cost_factors
from tests.tasks import exact

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LARGEST = sys.float_info.max
# The costs that the nodes take in turn, and the cap.
CASES = {
    "huge": ([1e308, 4e307, 6e307], 1.5e308),
    "huge without a cap": ([1e308], None),
    "the largest cap": ([1e308, 7e307], LARGEST),
    "tiny": ([5e-324, 1e-323, 1.5e-323], 2e-323),
    "both": ([1e308, 1e-308, 1.0, 2.0], 3.5),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("task", [task for task in exact.TASKS if task != "target_set"])
def test_the_picks_fit_and_are_within_2_percent_of_the_optimum(task, case):
    graph, (prices, cap) = exact.small_graph(task, 0, directed=False), CASES[case]
    costs = {node: prices[node % len(prices)] for node in graph}
    answer = mec.choose(graph, task, k=3, costs=costs, max_cost=cap, **exact.keys_of(task))
    fractions = {node: Fraction(cost) for node, cost in costs.items()}
    allowed = list(exact.allowed_sets(list(graph), 3, costs=fractions, max_cost=cap))
    assert frozenset(answer.picks) in map(frozenset, allowed)
    value = exact.valuer(graph, task)
    best = (max if task in exact.HIGHER_IS_BETTER else min)(map(value, allowed))
    assert value(answer.picks) == pytest.approx(best, rel=0.02)
    assert max(map(len, str(answer).split())) < 30
    assert " inf" not in str(answer).replace(" infect", "")


@pytest.mark.parametrize("case", CASES)
def test_the_picks_for_a_range_of_thresholds_fit(case):
    graph, (prices, cap) = exact.small_graph("activation", 0, directed=False), CASES[case]
    costs = {node: prices[node % len(prices)] for node in graph}
    picks = mec.choose(graph, "activation", k=3, costs=costs, max_cost=cap).picks
    assert 1 <= len(picks) <= 3
    assert cap is None or sum(Fraction(costs[node]) for node in picks) <= cap


@pytest.mark.parametrize("case", CASES)
def test_a_target_set_is_the_cheapest(case):
    graph, prices = nx.disjoint_union_all([nx.star_graph(3)] * 3), CASES[case][0]
    costs = {node: prices[node % len(prices)] for node in graph}
    picks = mec.choose(graph, "target_set", costs=costs).picks
    value = exact.valuer(graph, "target_set")
    whole = [own for own in exact.allowed_sets(list(graph), 6) if value(own) == len(graph)]
    assert value(picks) == len(graph)
    totals = [sum(Fraction(costs[node]) for node in own) for own in (picks, *whole)]
    assert totals[0] <= min(totals) * (1 + Fraction(1, 10**12))


@pytest.mark.parametrize("others", [[1e308], [1e-320], [1e308, 1e-200], [0.0, 1e308]])
def test_gain_per_cost_still_tells_ordinary_prices_apart_beside_extreme_ones(others):
    prices = np.array([1.0, 4.0, *others])
    factors = cost_factors(prices, 1.0)
    assert factors[0] / factors[1] == pytest.approx(4)
    assert np.argsort(-factors).tolist() == np.argsort(prices).tolist()
    assert np.isfinite(1e18 * factors).all()
