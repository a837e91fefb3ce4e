"""The task `activation` over a range of thresholds, beside exact means and plain simulations."""

import io
import random
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from tests.graphs import awkward, both_directions
from tests.spreading.simulations import threshold_cascade
from tests.tasks import exact

KARATE = nx.Graph(nx.karate_club_graph().edges)


def exact_mean(graph, low=0.4, high=0.6, values=None):
    """A function from seeds to their value, summed over the neighbours that each node may need."""
    links, chances = nx.to_numpy_array(graph), []
    for degree in links.sum(axis=0).astype(int):
        bounds = np.clip(np.arange(degree + 1) / max(1, degree), low, high)
        by_count = enumerate(np.diff(bounds) / (high - low), 1)
        chances.append([(count, chance) for count, chance in by_count if chance] or [(1, 1.0)])
    needs, chances = np.array([*product(*chances)]).transpose(2, 0, 1)
    worth = [values[u] if values else 1 for u in graph]

    def value(seeds):
        active = np.zeros(needs.shape, dtype=bool)
        active[:, list(seeds)] = True
        while (new := (active @ links >= needs) & ~active).any():
            active |= new
        return chances.prod(axis=1) @ (active @ worth)

    return value


@pytest.mark.parametrize(
    "kinds", ["none", "candidates", "already", "costs", "candidates already costs"]
)
def test_picks_keep_the_constraints_and_are_within_2_percent_of_the_optimum(kinds):
    for seed in range(4):
        graph = exact.small_graph("activation", seed, directed=seed >= 2)
        arguments, value = exact.drawn_constraints(list(graph), kinds, seed), exact_mean(graph)
        answer, already = mec.choose(graph, "activation", **arguments), arguments.get("already", [])
        allowed = list(exact.allowed_sets(list(graph), **arguments))
        assert frozenset(answer.picks) in map(frozenset, allowed)
        assert len(set(answer.picks)) == len(answer.picks)
        ours = value([*already, *answer.picks])
        assert answer.value == pytest.approx(ours, rel=0.03)
        assert max(value([*already, *picks]) for picks in allowed) <= 1.02 * ours


@both_directions
@pytest.mark.parametrize("weight", [None, "weight"])
def test_the_value_equals_a_plain_simulation(directed, weight):
    graph, generator, runs = awkward(1, directed, 30), random.Random(1), 500
    seeds = [0, 3, 7, 12]
    drawn = ([generator.uniform(0.2, 0.7) for _ in graph] for _ in range(runs))
    counts = [len(threshold_cascade(graph, seeds, thresholds, weight)) for thresholds in drawn]
    answer = mec.evaluate(graph, "activation", seeds, threshold=(0.2, 0.7), weight=weight)
    assert answer.low < answer.value < answer.high
    error = 4 * np.std(counts) / runs**0.5 + answer.high - answer.value
    assert answer.value == pytest.approx(np.mean(counts), abs=error)


def test_intervals_cover_the_truth_in_nine_of_ten_trials():
    graph = exact.small_graph("activation", 1, directed=False)
    truth = exact_mean(graph)([0, 1, 2])
    answers = [
        mec.evaluate(graph, "activation", [0, 1, 2], samples=100, seed=s) for s in range(100)
    ]
    assert np.mean([answer.low <= truth <= answer.high for answer in answers]) >= 0.9


@both_directions
def test_the_picks_beat_those_of_degree_and_those_for_one_threshold(directed):
    graph = nx.powerlaw_cluster_graph(300, 2, 0.3, seed=1)
    graph = graph.to_directed() if directed else graph
    nx.set_edge_attributes(graph, {link: 1 + sum(link) % 5 for link in graph.edges}, "weight")
    answer = mec.choose(graph, "activation", 8, effort=0.3)
    for_one = mec.choose(graph, "activation", 8, threshold=0.5, effort=0.05).picks
    for rival in (for_one, sorted(graph, key=graph.degree, reverse=True)[:8]):
        assert answer.low > mec.evaluate(graph, "activation", rival).high


def test_the_answer_says_what_happens_at_each_end():
    answer = mec.choose(KARATE, "activation", 1, already=[5], threshold=[0.3, 0.7])
    assert "drawn uniformly from 0.3 to 0.7." in str(answer)
    for end in (0.3, 0.7):
        ours, hub = (len(threshold_cascade(KARATE, [5, u], end)) for u in (*answer.picks, 33))
        row = answer.what_if.loc[f"every threshold is {end}"]
        assert (row["picks"], row["degree"]) == (ours, hub)
        assert f"If every threshold is {end}: {ours} (" in str(answer)


def test_no_node_is_picked_that_turns_active_in_every_draw():
    graph = nx.star_graph(6)
    assert mec.choose(graph, "activation", 3).picks == [0]
    graph.add_edge(7, 8)
    assert mec.choose(graph, "activation", 3, candidates=range(7)).picks == [0]


def test_two_seeds_are_found_that_work_only_together():
    graph = nx.empty_graph(10)
    nx.add_cycle(graph, [0, 2, 8, 9])
    nx.add_path(graph, [9, 1, 3, 4, 5, 6])
    graph.add_edge(0, 7)
    value, candidates = exact_mean(graph), [0, 1, 2, 3, 8, 9]
    best = max(map(value, combinations(candidates, 2)))
    assert value(mec.choose(graph, "activation", 2, candidates=candidates, seed=95).picks) == best


def test_money_that_is_left_buys_no_seed_twice():
    graph = nx.gnm_random_graph(11, 24, 85)
    weights = map(int, "228328288118888222813221")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    costs = dict(enumerate([1, 4, 3, 0.5, 1.5, 1, 1, 2, 1.5, 3, 1]))
    answer = mec.choose(graph, "activation", costs=costs, max_cost=4, threshold=(0.5, 0.9), seed=85)
    assert len(set(answer.picks)) == len(answer.picks)


def test_a_range_without_width_is_exact():
    one, other = (mec.choose(KARATE, "activation", 2, threshold=t) for t in (0.5, (0.5, 0.5)))
    assert (one.picks, str(one)) == (other.picks, str(other))
    assert "drawn" not in str(one)


def test_the_flag_takes_a_range_for_a_set_and_for_an_order(rank, write):
    path = write("\n".join(nx.generate_edgelist(KARATE, data=False)), "club.txt")
    out, _ = rank(path, "--task=activation", "--seeds=3", "--threshold=0.5..0.9")
    picks = mec.choose(KARATE, "activation", 3, threshold=(0.5, 0.9)).picks
    assert pd.read_csv(io.StringIO(out))["node"].tolist() == picks
    out, err = rank(path, "--task=activation")
    order = pd.read_csv(io.StringIO(out))["node"].tolist()
    assert len(set(order)) == 7
    mean = mec.evaluate(KARATE, "activation", order).table["value"].mean() / 34
    assert f"from 0.4 to 0.6, the first 1 to 7 seeds activate {100 * mean:.3g} %" in err
    mean = np.mean([len(threshold_cascade(KARATE, order[:k], 0.6)) for k in range(1, 8)]) / 34
    assert f"At threshold 0.6, the first 1 to 7 seeds activate {100 * mean:.3g} %" in err


@pytest.mark.parametrize(
    ("task", "threshold", "message"),
    [
        ("activation", (0.6, 0.4), "its lower end first"),
        ("activation", (0.4, 1.5), "less than or equal to 1, not 1.5"),
        ("activation", (0.4, 0.5, 0.6), "two ends"),
        ("activation", "half", "must be a valid number"),
        ("target_set", (0.4, 0.6), "takes no range"),
    ],
)
def test_a_bad_range_is_refused(task, threshold, message):
    with pytest.raises(mec.InputError, match=message):
        mec.choose(KARATE, task, 2, threshold=threshold)
