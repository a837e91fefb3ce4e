"""`evaluate` beside exact values and plain simulations, and how honest its words are."""

import random

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from tests.graphs import awkward, both_directions
from tests.spreading.simulations import outbreak, threshold_cascade
from tests.tasks import exact

CASES = [(task, "nodes") for task in exact.TASKS] + [(task, "links") for task in exact.REMOVING]
RUNS = 3000


@both_directions
@pytest.mark.parametrize(("task", "remove"), CASES)
def test_each_row_has_the_value_of_the_picks_up_to_it(task, remove, directed):
    graph = exact.small_graph(task, 5, directed)
    picks = random.Random(1).sample(list(graph if remove == "nodes" else graph.edges), 4)
    answer = mec.evaluate(graph, task, picks, remove=remove, **exact.keys_of(task))
    values = [exact.valuer(graph, task, remove)(picks[:count]) for count in range(5)]
    error = 0.05 if task in exact.SAMPLED else 0
    assert answer.picks == picks
    assert answer.table["value"].tolist() == pytest.approx(values[1:], abs=error)
    gains = np.diff(values) * (1 if task in exact.HIGHER_IS_BETTER else -1)
    assert answer.table["gain"].tolist() == pytest.approx(gains, abs=error)
    assert (answer.low < answer.value < answer.high) == (task in exact.SAMPLED)


@both_directions
@pytest.mark.parametrize(("task", "remove"), [case for case in CASES if case[0] in exact.SAMPLED])
def test_intervals_cover_the_truth_in_nine_of_ten_trials(task, remove, directed):
    graph = exact.small_graph(task, 1, directed)
    picks = list(graph if remove == "nodes" else graph.edges)[:2]
    truth, keys = exact.valuer(graph, task, remove)(picks), exact.keys_of(task)
    answers = [
        mec.evaluate(graph, task, picks, remove=remove, samples=200, seed=seed, **keys)
        for seed in range(100)
    ]
    assert np.mean([answer.low <= truth <= answer.high for answer in answers]) >= 0.9
    half_width = np.mean([answer.high - answer.value for answer in answers])
    assert half_width < 3 * np.std([answer.value for answer in answers])


def assert_near(answer, simulated):
    error = 4.5 * np.std(simulated) / RUNS**0.5 + answer.high - answer.value
    assert answer.value == pytest.approx(np.mean(simulated), abs=error)


@both_directions
def test_spreading_by_weights_equals_a_plain_simulation(directed):
    graph, generator = awkward(1, directed, 30), random.Random(1)
    inward = graph.pred if directed else graph.adj
    keys = {"probability": "weighted_cascade", "weight": "weight"}

    def chance(u, v):
        return graph[u][v]["weight"] / sum(link["weight"] for link in inward[v].values())

    reached = [outbreak(graph, [0, 3], chance, generator) for _ in range(RUNS)]
    assert_near(mec.evaluate(graph, "influence", [0, 3], **keys), reached)
    rest = graph.subgraph(set(graph) - {0, 3}).copy()
    reached = [outbreak(rest, [generator.choice([*rest])], chance, generator) for _ in range(RUNS)]
    assert_near(mec.evaluate(graph, "immunisation", [0, 3], **keys), reached)
    drawn = ([generator.random() for _ in graph] for _ in range(RUNS))
    reached = [len(threshold_cascade(graph, [0, 3], thresholds, "weight")) for thresholds in drawn]
    assert_near(mec.evaluate(graph, "influence", [0, 3], model="linear_threshold", **keys), reached)


@both_directions
def test_the_share_of_outbreaks_noticed_is_that_which_reach_a_sentinel(directed):
    graph = exact.small_graph("sentinels", 2, directed)
    chances, steps = exact.distances(graph)
    shares = [chances @ np.isfinite(steps[:, :, :n]).any(axis=2).mean(axis=1) for n in (1, 2, 3)]
    answer = mec.evaluate(graph, "sentinels", [0, 1, 2], probability=exact.P)
    assert answer.table["noticed"].tolist() == pytest.approx(shares, abs=0.01)


@pytest.mark.parametrize("task", exact.TASKS)
def test_the_value_of_a_choice_is_that_of_its_picks_in_any_order(task):
    graph = nx.karate_club_graph()
    answer = mec.choose(graph, task, 3, already=[5], effort=0.05)
    again = mec.evaluate(graph, task, [*answer.picks[::-1], 5])
    assert (again.value, again.low, again.high) == pytest.approx(
        (answer.value, answer.low, answer.high)
    )


def test_equal_lists_are_seldom_told_apart_and_unequal_ones_are():
    """On a ring all nodes are alike, and degree's pick is one of them."""
    keys = {"probability": 0.5, "samples": 200}
    ring = [
        str(mec.evaluate(nx.cycle_graph(9), "influence", [0], seed=s, **keys)) for s in range(100)
    ]
    assert sum("No clear difference" in words.splitlines()[2] for words in ring) >= 90
    _, nothing, degree, *_ = str(
        mec.evaluate(nx.star_graph(9), "influence", [1], **keys)
    ).splitlines()
    assert nothing.startswith("Doing nothing: 0. These picks are better by")
    assert "These picks are worse by" in degree


def test_a_difference_is_paired():
    """Degree removes the small star's hub. The noise of the grid's outbreaks would hide that."""
    graph = nx.disjoint_union(nx.star_graph(5), nx.grid_2d_graph(20, 20))
    answer = mec.evaluate(graph, "immunisation", [1], probability=0.5, samples=200)
    degree = str(answer).splitlines()[2]
    assert "These picks are worse by 0.0" in degree
    assert answer.high - answer.low > 1


def test_a_pick_that_is_named_twice_is_refused():
    with pytest.raises(mec.InputError, match="more than once"):
        mec.evaluate(nx.path_graph(3), "dismantling", [(0, 1), (1, 0)], remove="links")


@pytest.mark.parametrize(
    ("task", "picks", "words"),
    [
        ("critical_nodes", [1], "1 pair of nodes stays connected"),
        ("dismantling", [1, 2], "the largest component has 1 node."),
        ("critical_nodes", [0], "3 pairs of nodes stay connected"),
    ],
)
def test_a_value_of_one_is_told_in_the_singular(task, picks, words):
    assert words in str(mec.evaluate(nx.path_graph(4), task, picks))
