"""Influence and reach against drawn causes, the fitted probability, and the shuffle test."""

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.api.given import given
from mec_experiments.api.logs import cascades_on
from mec_experiments.errors import InputError
from mec_experiments.problems.observed.shuffles import shuffle_test
from tests.observed import logs

GRAPH = nx.barabasi_albert_graph(300, 3, 1)


@pytest.mark.parametrize("seed", range(12))
def test_influence_and_reach_are_those_of_drawn_causes(seed):
    graph, log = logs.awkward_case(seed)
    values, picks = {node: node % 3 for node in graph}, [3, 0, 1]
    influence = mec.observed_influence(graph, log)
    for node, drawn in enumerate(logs.drawn_reach(graph, log, [{u} for u in graph], 300)):
        logs.assert_near_mean(influence[node], drawn)
    sets = [set(picks[:count]) for count in (1, 2, 3)]
    for own in (None, values):
        table = mec.evaluate(graph, "influence", picks, cascades=log, values=own).table
        drawn = logs.drawn_reach(graph, log, sets, 300, values=own)
        for value, its_draws in zip(table["value"], drawn, strict=True):
            logs.assert_near_mean(value, its_draws)


def test_causes_share_credit_and_come_strictly_earlier_along_links():
    graph = nx.DiGraph(["ac", "bc", "cd", "ec", "de", "cf"])
    log = logs.as_log(zip("x" * 7, "abcdefa", [0, 1, 2, 3, 2, 1, 9], strict=True))
    assert mec.observed_influence(graph, log) == dict.fromkeys("abc", 1) | dict.fromkeys("def", 0)
    assert mec.evaluate(graph, "influence", ["a", "c"], cascades=log).value == 1
    assert mec.centrality(graph, "past_credit", cascades=log) == mec.observed_influence(graph, log)
    assert mec.centrality(graph, "activity", cascades=log) == dict.fromkeys("abcdef", 1)


def test_a_hub_finds_its_few_causes_among_many_neighbours():
    log = logs.as_log([(1, 70, 0), (1, 300, 0), (1, 0, 1), (1, 5, 2), (2, 0, 0)])
    graph = nx.star_graph(200)
    graph.add_node(300)
    assert {u: x for u, x in mec.observed_influence(graph, log).items() if x} == {70: 2, 0: 1}


@pytest.mark.parametrize("delay", logs.DELAYS)
@pytest.mark.parametrize(("probability", "cascades"), [(0.05, 1200), (0.2, 60), (0.6, 15)])
def test_the_fitted_probability_is_the_true_one(probability, cascades, delay):
    log = logs.spread(GRAPH, probability, cascades, 1, delay, sources=4, window=3)
    assert mec.fit_probability(GRAPH, log).value == pytest.approx(probability, rel=0.1)


def test_the_interval_covers_the_truth_and_is_not_wide():
    fits = [mec.fit_probability(GRAPH, logs.spread(GRAPH, 0.1, 30, seed)) for seed in range(60)]
    assert np.mean([fit.low <= 0.1 <= fit.high for fit in fits]) >= 0.9
    assert np.median([fit.high / fit.low for fit in fits]) < 1.7


def test_popular_items_are_not_taken_for_spreading():
    random = np.random.default_rng(1)
    rows = [
        (item, node, random.random())
        for item in range(100)
        for node in np.flatnonzero(random.random(300) < (0.3 if item % 5 == 0 else 0.01))
    ]
    fit = mec.fit_probability(GRAPH, logs.as_log(rows))
    assert fit.low == 0 <= fit.value < 0.01


def test_extreme_logs_give_a_probability_or_say_why_not():
    alone = mec.fit_probability(nx.star_graph(50), logs.as_log([(1, 0, 0)]))
    assert (alone.value, alone.low) == (0, 0)
    assert 0.03 < alone.high < 0.15
    everybody = logs.as_log((1, node, node) for node in range(40))
    assert mec.fit_probability(nx.path_graph(40), everybody).high == 1
    with pytest.raises(InputError, match="no adopter could pass anything on"):
        mec.fit_probability(nx.DiGraph([(0, 1)]), logs.as_log([(1, 1, 0)]))


def shows_effect(log, seed):
    own = given(GRAPH, None, None, {})
    return shuffle_test(own.network, cascades_on(own, log), seed).shows_effect


@pytest.mark.parametrize("by_degree", [False, True])
def test_a_log_that_ignores_the_links_seldom_shows_an_effect(by_degree):
    found = [shows_effect(logs.ignoring_links(GRAPH, 20, s, by_degree), s) for s in range(70)]
    assert np.mean(found) <= 0.06


def test_real_spreading_shows_an_effect_even_in_one_outbreak():
    assert shows_effect(logs.spread(GRAPH, 0.05, 100, 1), 1)
    assert shows_effect(logs.spread(GRAPH, 0.3, 1, 1), 1)
