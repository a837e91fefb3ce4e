"""An argument is read as it was meant, or refused by name. None is dropped without a word."""

import inspect
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from tests.spreading.simulations import threshold_cascade

KARATE = nx.karate_club_graph()
BY_DEGREE = sorted(KARATE, key=KARATE.degree, reverse=True)
CLUBS = dict(KARATE.nodes(data="club"))
REQUIRED = {
    "G": nx.barbell_graph(3, 0),
    "name": "map_equation",
    "nodes": [0],
    "ranking": [0, 1],
    "k": 1,
    "task": "activation",
    "picks": [0],
    "probability": 0.3,
    "table": pd.DataFrame({"a": [1.0], "b": [2.0]}),
    "path": "absent.csv",
    "contacts": pd.DataFrame({"time": [0, 1], "source": [0, 1], "target": [1, 2]}),
    "infectious_period": 2,
}
LOG = pd.DataFrame({"node": [0, 1], "time": [0, 1]})
JUNK = None, "no", -1, 0.1, 1j, [], [[0, 1], 2], {0: [1]}, np.arange(6), np.eye(2), np.array(1), len
JUNK += pd.Series([0.5]), pd.DataFrame([[1]]), {"like": None}, {1: 2, "like": "infomap"}
FUNCTIONS = sorted(
    {*mec.__all__} - {"Answer", "InputError", "Results", "load_results", "run_sweep"}
)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_argument_raises_anything_but_an_input_error(name):
    function = getattr(mec, name)
    parameters = [
        key
        for key in inspect.signature(function).parameters
        if key not in ("options", "keys", "reading")
    ]
    valid = {key: REQUIRED[key] for key in parameters if key in REQUIRED}
    valid |= {"cascades": LOG} if name in ("fit_probability", "observed_influence") else {}
    for key in parameters:
        refused = 0
        for value in JUNK:
            refused += 1
            with suppress(mec.InputError):
                function(**valid | {key: value})
                refused -= 1
        assert refused > len(JUNK) / 2, key


@pytest.mark.parametrize("count", [34, 5])
@pytest.mark.parametrize("form", [list, np.array, pd.Series, pd.Index, iter])
def test_nodes_with_the_best_first_are_read_so_in_any_container(form, count):
    if form is pd.Series and count == 34:
        with pytest.raises(mec.InputError, match="could both be the nodes"):
            mec.threshold_curve(KARATE, form(BY_DEGREE))
        return
    curve = mec.threshold_curve(KARATE, form(BY_DEGREE[:count]), fractions=0.1)
    assert curve == {0.1: len(threshold_cascade(KARATE, BY_DEGREE[:3], 0.5, "weight")) / 34}


def test_a_module_per_node_may_come_as_an_array_where_its_order_is_clear():
    expected = mec.modularity_vitality(KARATE, partition=CLUBS)
    for labels in ([*CLUBS.values()], np.array([club == "Officer" for club in CLUBS.values()]) * 1):
        assert mec.modularity_vitality(KARATE, partition=labels) == expected
    with pytest.raises(mec.InputError, match="by their order in the graph"):
        mec.modularity_vitality(nx.path_graph([2, 0, 1]), partition=np.array([0, 0, 1]))


def test_one_node_is_a_set_of_one_and_text_is_not_its_letters():
    graph = nx.path_graph(["a", "b", "ab", "c"])
    score = mec.map_equation_centrality(graph, detector="one_level")["ab"]
    assert mec.map_equation_set_score(graph, "ab", detector="one_level") == pytest.approx(score)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mec.map_equation_set_score(KARATE, [0], exit_flow="no"), "exit_flow: must be"),
        (lambda: mec.map_equation_set_score(KARATE, np.arange(34) > 5), "True and False"),
        (lambda: mec.find_modules(KARATE, detector=None), "detector must be a name"),
        (lambda: mec.modularity_vitality(KARATE, partition=np.zeros(33)), "33 items for 34 nodes"),
        (lambda: mec.modularity_vitality(KARATE, partition=CLUBS | {3: np.nan}), "one module for"),
        (lambda: mec.threshold_curve(nx.path_graph("abc"), "abc"), "ranking must be"),
        (lambda: mec.spreading_power(nx.path_graph(3), transmission="weight"), "links have none"),
        (lambda: mec.degree_centrality({1: 2}), "or a path, not a dict"),
    ],
)
def test_what_would_be_misread_is_refused(call, message):
    with pytest.raises(mec.InputError, match=message):
        call()


@pytest.mark.filterwarnings("error")
def test_a_function_of_networkx_gets_the_weights_that_were_asked_for():
    graph = nx.Graph((u, v, {"cost": weight}) for u, v, weight in KARATE.edges(data="weight"))
    ours = mec.centrality(graph, "networkx.betweenness_centrality", weight="cost")
    assert ours == pytest.approx(nx.betweenness_centrality(graph, weight="cost"))
    assert ours[0] == pytest.approx(0.4738, abs=1e-4)
    ours = mec.centrality(graph, "networkx.closeness_centrality", distance="cost")
    assert ours == pytest.approx(nx.closeness_centrality(graph, distance="cost"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gravity", "gravity has no weighted form"),
        ("betweenness", "lengths or strengths"),
        ("networkx.degree_centrality", "has no weighted form"),
        ("networkx.harmonic_centrality", "ignores weights .* Set distance to weight"),
    ],
)
def test_weights_that_would_not_be_used_are_refused(name, message):
    with pytest.raises(mec.InputError, match=message):
        mec.centrality(KARATE, name, weight="weight")


def test_a_plug_in_that_gets_summed_weights_is_warned_of():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    with pytest.warns(UserWarning, match="summed weights of repeated links") as caught:
        mec.centrality(graph, "networkx.betweenness_centrality", weight="weight")
    assert [warning.filename for warning in caught] == [__file__]


def test_a_degree_view_is_scores_and_an_array_of_scores_is_refused():
    graph = nx.karate_club_graph()
    expected = mec.threshold_curve(graph, dict(graph.degree))
    assert mec.threshold_curve(graph, graph.degree) == expected
    with pytest.raises(mec.InputError, match=r"Pass dict\(zip\(G, scores\)\)"):
        mec.threshold_curve(graph, np.linspace(0, 1, 34))
