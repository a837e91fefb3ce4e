"""`activation` and `target_set` with values, beside brute force, and their changed assumptions."""

import random

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.deciding import decide
from mec_experiments.choosing.demands import Demand, constraints_of
from mec_experiments.choosing.stakes import Stakes, with_stakes
from mec_experiments.choosing.wording import results
from mec_experiments.problems.threshold.activation import Activation
from mec_experiments.problems.threshold.target_set import TargetSet
from mec_experiments.reading.file import from_file
from tests.graphs import awkward, both_directions
from tests.spreading.simulations import threshold_cascade
from tests.tasks import exact
from tests.tasks.test_threshold_range import exact_mean

every_constraint = pytest.mark.parametrize(
    "kinds", ["none", "candidates", "already", "costs", "candidates already costs"]
)


def drawn_values(graph, seed):
    """Skewed, about half of them 0, and in a unit that is far from 1."""
    generator, unit = random.Random(seed), (1e-30, 1e30)[seed % 2]
    values = {u: unit * generator.lognormvariate(0, 1.5) * generator.randrange(2) for u in graph}
    return values | {0: unit}


def reached(graph, seeds, values, threshold=0.5, weight=None):
    return sum(values[u] for u in threshold_cascade(graph, seeds, threshold, weight))


@every_constraint
@pytest.mark.parametrize("threshold", [0.5, (0.2, 0.8)])
def test_activation_is_within_2_percent_of_the_largest_value(kinds, threshold):
    for seed in range(3):
        graph = nx.gnm_random_graph(9, 13, seed, directed=seed == 2)
        values, arguments = (
            drawn_values(graph, seed),
            exact.drawn_constraints([*graph], kinds, seed),
        )
        ends = threshold if isinstance(threshold, tuple) else (0.499, 0.5)
        value, already = exact_mean(graph, *ends, values), arguments.get("already", [])
        answer = mec.choose(graph, "activation", values=values, threshold=threshold, **arguments)
        allowed = [*exact.allowed_sets([*graph], **arguments)]
        assert sorted(answer.picks) in map(sorted, allowed)
        ours = value([*already, *answer.picks])
        assert answer.value / ours == pytest.approx(1, rel=1e-9 if threshold == 0.5 else 0.05)
        assert max(value([*already, *picks]) for picks in allowed) <= 1.02 * ours


@pytest.mark.parametrize("kinds", ["none", "already", "costs"])
@both_directions
def test_a_target_set_is_the_cheapest_that_activates_all_nodes_with_a_value(kinds, directed):
    for seed in range(3):
        graph = nx.gnm_random_graph(10, 18, seed, directed)
        values, arguments = (
            drawn_values(graph, seed),
            exact.drawn_constraints([*graph], kinds, seed),
        )
        costs, already = arguments.get("costs"), arguments.get("already", [])
        answer = mec.choose(graph, "target_set", values=values, costs=costs, already=already)
        wanted, prices = {u for u in graph if values[u]}, costs or dict.fromkeys(graph, 1)
        expenses = {
            frozenset(picks): sum(map(prices.get, picks))
            for picks in exact.allowed_sets([*graph], already=already)
            if wanted <= set(threshold_cascade(graph, [*already, *picks], 0.5))
        }
        assert expenses[frozenset(answer.picks)] == min(expenses.values())
        assert answer.value / sum(values.values()) == pytest.approx(1)


def test_a_target_set_that_breaks_the_limit_gives_way_to_the_largest_value():
    graph = nx.disjoint_union_all([nx.star_graph(8), nx.star_graph(2), nx.path_graph(2)])
    values = {1: 1, 2: 1, 10: 5, 11: 5}
    assert mec.choose(graph, "target_set", 1, values=values).value == 10
    with pytest.raises(mec.InputError, match="2 nodes would stay inactive: '10', '11'"):
        mec.choose(graph, "target_set", values=values, candidates=[0])


def test_on_two_modes_a_target_set_seeds_and_activates_the_first(write):
    path = write("ann choir\nbob choir\ncat choir\ndan choir\ndan golf\neve chess\n", "clubs.txt")
    network = from_file(path=str(path), two_mode=True)
    task = with_stakes(TargetSet(), network, Stakes())
    assessment = decide(task, network, constraints_of(task, network, Demand()), seed=0)
    picks = {*network.labels.take(assessment.answer.picks).to_pylist()}
    assert {"eve"} < picks < {"ann", "bob", "cat", "dan", "eve"}
    assert "With 3 picked nodes, 5 nodes of the first mode are active" in results(assessment)[0]


@both_directions
def test_the_value_equals_a_plain_simulation_by_weight(directed):
    graph, generator, runs, seeds = awkward(1, directed, 30), random.Random(1), 400, [0, 3, 7, 12]
    values = {u: u % 4 * 2.5 for u in graph}
    for threshold in (0, 0.3, 1):
        answer = mec.evaluate(graph, "activation", seeds, values=values, threshold=threshold)
        sums = [reached(graph, seeds[:k], values, threshold, "weight") for k in range(1, 5)]
        assert answer.table["value"].tolist() == sums
    drawn = ([generator.uniform(0.2, 0.7) for _ in graph] for _ in range(runs))
    sums = [reached(graph, seeds, values, thresholds, "weight") for thresholds in drawn]
    answer = mec.evaluate(graph, "activation", seeds, values=values, threshold=(0.2, 0.7))
    error = 4 * np.std(sums) / runs**0.5 + answer.high - answer.value
    assert answer.value == pytest.approx(np.mean(sums), abs=error)


@pytest.mark.parametrize("threshold", [0.5, (0.4, 0.6)])
def test_the_picks_beat_the_highest_values_and_those_that_ignore_values(threshold):
    graph = nx.powerlaw_cluster_graph(400, 2, 0.3, seed=1)
    values, keys = {u: 1 + u % 3 for u in range(200, 400, 4)}, {"threshold": threshold}
    answer = mec.choose(graph, "activation", 8, values=values, effort=0.2, **keys)
    blind = mec.choose(graph, "activation", 8, effort=0.2, **keys).picks
    for rival in (blind, sorted(values, key=values.get)[-8:]):
        assert answer.low > mec.evaluate(graph, "activation", rival, values=values, **keys).high


@pytest.mark.parametrize("task", [Activation, TargetSet])
def test_an_exact_threshold_is_changed_by_a_fifth(task):
    for threshold, changed in {0.75: [0.6, 0.9], 0.9: [0.72, 1], 1: [0.8], 0: [0.1]}.items():
        tasks = task(threshold=threshold).what_if(None)
        assert tasks == {f"every threshold is {t}": task(threshold=t) for t in changed}
        assert not task(threshold=threshold).is_over_range
    lower, higher = task(per_node=np.array([0, 0.75, 1])).what_if(None).values()
    assert lower.per_node == pytest.approx([0, 0.6, 0.8])
    assert lower.per_node[1] <= 3 / 5
    assert higher.per_node == pytest.approx([0, 0.9, 1])
