"""Rivals, changed assumptions, and the doors for values, origins and two modes."""

import pickle
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.deciding import decide
from mec_experiments.data.network import from_links
from mec_experiments.errors import InputError
from mec_experiments.problems.fragmentation.critical_nodes import CriticalNodes
from mec_experiments.problems.threshold.target_set import TargetSet
from tests.tasks.exact import REMOVING, SAMPLED, TASKS

KARATE = nx.Graph(nx.karate_club_graph().edges)
MORE_LINKS = "there are a tenth more links"


def reach_of_hub(leaves, probability):
    return 1 + leaves * probability


def test_a_range_of_probabilities_is_uniform_in_the_logarithm():
    answer = mec.evaluate(nx.star_graph(30), "influence", [0], probability=(0.01, 0.9))
    assert answer.value == pytest.approx(reach_of_hub(30, 0.89 / np.log(90)), rel=0.01)
    at_ends = answer.what_if.loc[["the probability is 0.01", "the probability is 0.9"], "picks"]
    assert at_ends.tolist() == pytest.approx([1.3, 28], rel=0.03)


def test_the_default_is_from_half_to_twice_the_epidemic_threshold():
    degrees = np.array([degree for _, degree in KARATE.degree])
    threshold = degrees.mean() / ((degrees**2).mean() - degrees.mean())
    for task, multiple in (("influence", 1), ("immunisation", 2), ("sentinels", 2)):
        ends = multiple * threshold / 2, multiple * threshold * 2
        stated = mec.evaluate(KARATE, task, [0, 5], probability=ends)
        assert mec.evaluate(KARATE, task, [0, 5]).value == pytest.approx(stated.value, rel=1e-3)


def test_one_probability_is_tried_at_half_and_twice_that():
    what_if = mec.evaluate(nx.star_graph(30), "influence", [0], probability=0.2).what_if
    changed = ["the probability is 0.1", "the probability is 0.4"]
    assert what_if.index.tolist() == ["as stated", *changed, MORE_LINKS]
    assert what_if.columns.tolist() == ["picks", "doing nothing", "degree", "degree discount"]
    assert what_if["picks"].tolist()[:3] == pytest.approx([7, 4, 13], rel=0.03)


def test_measured_probabilities_are_halved_and_doubled():
    star = nx.DiGraph([(0, 1, {"probability": 0.2}), (0, 2, {"probability": 0.8})])
    values = mec.evaluate(star, "influence", [0]).what_if["picks"].tolist()
    assert values[:3] == pytest.approx([2, 1.5, 2.4], rel=0.03)


def test_more_links_keep_the_probability_and_the_picked_links():
    path = nx.path_graph(5)
    what_if = mec.evaluate(path, "critical_nodes", [(1, 2)], remove="links").what_if
    assert what_if.loc["as stated", "picks"] == 4
    assert 4 < what_if.loc[MORE_LINKS, "picks"] <= 10
    all_cut = mec.evaluate(path, "critical_nodes", list(path.edges), remove="links").what_if
    assert all_cut["picks"].tolist() == [0, 1]
    ring = mec.evaluate(nx.cycle_graph(200), "influence", [0], probability=0.3).what_if["picks"]
    assert ring[MORE_LINKS] > ring["as stated"] * 0.98
    tree = nx.balanced_tree(3, 4)
    by_default = mec.evaluate(tree, "immunisation", []).what_if["picks"]
    assert by_default[MORE_LINKS] > 1.1 * by_default["as stated"]


def test_a_complete_network_has_no_room_for_more_links():
    answer = mec.choose(nx.complete_graph(5), "dismantling", 1)
    assert answer.what_if.index.tolist() == ["as stated"]
    assert "such a change" not in str(answer)


@pytest.mark.parametrize("task", TASKS)
def test_every_answer_has_its_rivals_under_changed_assumptions(task):
    for remove in ("nodes", "links") if task in REMOVING else ("nodes",):
        answer = mec.choose(KARATE, task, 3, remove=remove, effort=0.05)
        what_if = answer.what_if
        assert len(what_if) == (2 if task in ("dismantling", "critical_nodes") else 4)
        assert what_if.shape[1] == 4
        assert what_if.notna().all().all()
        assert what_if.loc["as stated", "picks"] == answer.value
        has_range = task in (*SAMPLED, "activation") and answer.method == "search"
        assert (answer.staying is not None) == has_range
        assert str(pickle.loads(pickle.dumps(answer))) == str(answer)


def test_the_best_centrality_is_the_one_of_that_name():
    scores = mec.centrality(KARATE, "degree_discount")
    top = sorted(scores, key=scores.get, reverse=True)[:3]
    what_if = mec.choose(KARATE, "influence", 3, probability=0.2).what_if
    expected = mec.evaluate(KARATE, "influence", top, probability=0.2).value
    assert what_if.loc["as stated", "degree discount"] == pytest.approx(expected, rel=0.02)


def test_adaptive_degree_removes_only_what_may_be_picked():
    # Once the barred hub was gone, its neighbours would have no link left to count.
    graph = nx.Graph([*((0, leaf) for leaf in range(1, 30)), (7, 40), (40, 41), (40, 42)])
    graph.add_edges_from((other, node) for other in (50, 51) for node in (7, 8, 9, 10))
    what_if = mec.choose(graph, "critical_nodes", 1, candidates=range(1, 30)).what_if
    by_hand = mec.evaluate(graph, "critical_nodes", [7]).value
    assert what_if.loc["as stated", "adaptive degree"] == by_hand


def test_a_pick_that_only_suits_one_end_does_not_stay():
    # A hub is best at a low probability, and the head of a long chain at a high one.
    graph = nx.DiGraph([("large hub", leaf) for leaf in range(100)])
    graph.add_edges_from(("small hub", leaf) for leaf in range(100, 108))
    nx.add_path(graph, ["head", *range(200, 240)])
    answer = mec.choose(graph, "influence", 2, probability=(0.1, 1))
    assert answer.staying == ["large hub"]
    assert "both keep 1 of the 2 picks: 'large hub'." in str(answer)


def path_of(nodes):
    ends = np.arange(nodes - 1), np.arange(1, nodes)
    return from_links([*map(str, range(nodes))], *ends, directed=False)


@dataclass(frozen=True)
class PoorCut(CriticalNodes):
    def best_set(self, network, constraints, seed):
        return np.array([0])


def test_a_rival_that_beats_the_search_gives_the_picks_if_it_keeps_the_constraints():
    path, middle = path_of(9), np.array([4])
    won = decide(PoorCut(), path, Constraints(1, candidates=np.arange(9) < 5), 1, middle)
    assert (won.answer.picks.tolist(), won.answer.value.value) == ([4], 12)
    assert not won.clearly_better()
    barred = decide(PoorCut(), path, Constraints(1, candidates=np.arange(9) < 2), 1, middle)
    assert (barred.method, barred.answer.picks.tolist()) == ("By degree", [1])
    too_long = decide(PoorCut(), path, Constraints(1), 1, np.array([2, 6]))
    assert len(too_long.answer.picks) == 1


@dataclass(frozen=True)
class WastefulTargetSet(TargetSet):
    def best_set(self, network, constraints, seed):
        return np.arange(network.nodes)


def test_a_smaller_target_set_beats_a_larger_one():
    assert len(decide(WastefulTargetSet(), path_of(9), Constraints(9), 1).answer.picks) == 1


CLUBS = pd.DataFrame(
    [(f"p{person}", f"c{club}") for club in range(3) for person in range(4 * club, 4 * club + 5)],
    columns=["person", "club"],
)


@pytest.mark.parametrize("task", TASKS)
def test_on_two_modes_only_the_first_is_picked(task):
    picks = mec.choose(CLUBS, task, 2, two_mode=True, effort=0.05).picks
    assert picks
    assert all(pick.startswith("p") for pick in picks)


def test_on_two_modes_only_the_first_is_counted():
    def value(task, picks, **keys):
        return mec.evaluate(CLUBS, task, picks, two_mode=True, **keys).value

    assert value("influence", ["p0"], probability=1) == 13
    assert value("dismantling", ["p4"]) == 8
    assert value("critical_nodes", ["p4"]) == 6 + 28
    assert value("immunisation", ["p4"], probability=1) == pytest.approx(80 / 12, rel=0.01)
    assert mec.choose(CLUBS, "dismantling", 1, two_mode=False).picks == ["c1"]


def test_a_graph_keeps_its_modes_if_they_were_read_or_are_asked_for(tmp_path):
    CLUBS.to_csv(tmp_path / "clubs.csv", index=False)
    graph = mec.read_network(tmp_path / "clubs.csv")
    assert mec.evaluate(graph, "dismantling", ["p4"]).value == 8
    assert mec.map_equation_centrality(graph) == mec.map_equation_centrality(tmp_path / "clubs.csv")
    women = nx.davis_southern_women_graph()
    assert mec.evaluate(women, "dismantling", [], two_mode=True).value == 18
    assert mec.evaluate(women, "dismantling", []).value == 32
    graph.add_node("new")
    with pytest.raises(InputError, match="not 0 or 1 for 'new'"):
        mec.evaluate(graph, "dismantling", [])


@pytest.mark.parametrize(
    ("task", "keys", "message"),
    [
        ("influence", {"values": {0: -1}}, "values must be 0, or from"),
        ("influence", {"values": {0: np.inf}}, "values must be 0, or from"),
        ("influence", {"values": {0: "high"}}, "that of 0 is 'high'"),
        ("influence", {"values": {0: 0, 1: None}}, "no node a value above 0"),
        ("influence", {"values": {99: 1}}, "99"),
        ("influence", {"values": [1, 2]}, "must map nodes to numbers"),
        ("influence", {"origins": [0]}, "influence does not"),
        ("activation", {"origins": [0]}, "activation does not"),
        ("dismantling", {"origins": [0]}, "dismantling does not"),
        ("immunisation", {"origins": []}, "at least one node"),
        ("immunisation", {"origins": [0], "already": [0]}, "cannot immunise an origin"),
        ("influence", {"probability": (0, 0.5)}, "must start above 0"),
        ("influence", {"probability": (0.5, 0.1)}, "lower end first"),
        ("influence", {"probability": (0.5, 2)}, "less than or equal to 1"),
    ],
)
def test_what_has_no_meaning_is_refused(task, keys, message):
    with pytest.raises(InputError, match=message):
        mec.choose(KARATE, task, 2, **keys)


def test_a_series_of_values_may_have_gaps_and_marks():
    path = nx.path_graph(3, nx.DiGraph)
    for values in (pd.Series([np.nan, 1.0, 0.0]), {0: False, 1: True}, {1: 1, 2: pd.NA}):
        assert mec.evaluate(path, "influence", [0], probability=1, values=values).value == 1
