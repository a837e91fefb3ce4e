"""A ranking under a view equals that ranking on a graph that networkx has changed."""

import warnings

import networkx as nx
import pytest

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry
from mec_experiments.errors import InputError
from tests.graphs import awkward, seen_by_networkx, static_centralities

NAMES = [name for name in static_centralities() if name not in ("file", "tailored")]
VIEWS = [("reversed", False), ("ignored", False), ("given", True)]
VIEWS += [("reversed", True), ("ignored", True)]
every_view = pytest.mark.parametrize(("direction", "ignore_weights"), VIEWS)
QUICK = {"dismantling": {"passes": 1}, "cascade_greedy": {"revisions": 1}}
QUICK |= {"influence_greedy": {"epsilon": 0.5}}


def weighted_form(name):
    keys = builtin_entry("centralities", name).arguments
    wanted = {"weighted": True, "transmission": "strength"}
    return {key: value for key, value in wanted.items() if key in keys} | QUICK.get(name, {})


def arrivals(graph, direction="in"):
    return dict(getattr(graph, f"{direction}_degree"))


def departures(graph, **options):
    return arrivals(graph, options.get("direction", "out"))


@pytest.fixture(autouse=True)
def without_warnings():
    with warnings.catch_warnings(action="ignore"):
        yield


@every_view
@pytest.mark.parametrize("name", [*NAMES, "networkx.pagerank"])
def test_every_ranking_sees_the_changed_graph(name, direction, ignore_weights):
    graph, keys = awkward(3, True, 30), weighted_form(name) | {"trials": 1}
    view = {"direction": direction, "ignore_weights": ignore_weights}
    weight = None if ignore_weights else ...
    expected = mec.centrality(seen_by_networkx(graph, **view), name, weight=weight, **keys)
    assert mec.centrality(graph, name, **view, **keys) == expected


@every_view
@pytest.mark.parametrize(
    "function",
    [
        mec.map_equation_centrality,
        mec.modularity_vitality,
        mec.community_hub_bridge,
        mec.community_based_centrality,
        mec.degree_centrality,
        mec.find_modules,
    ],
)
def test_the_named_functions_take_a_view(function, direction, ignore_weights):
    graph, view = awkward(3, True, 30), {"direction": direction, "ignore_weights": ignore_weights}
    expected = function(
        seen_by_networkx(graph, **view), weight=None if ignore_weights else "weight"
    )
    assert function(graph, weight="weight", **view) == expected


def test_a_set_is_scored_under_the_view():
    graph = awkward(3, True, 30)
    ours = mec.map_equation_set_score(graph, [0, 1], direction="reversed")
    assert ours == mec.map_equation_set_score(graph.reverse(), [0, 1])
    assert ours != mec.map_equation_set_score(graph, [0, 1])


def test_of_two_opposite_lengths_the_shorter_counts_and_without_weights_neither():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 0, 9), (1, 2, 1), (0, 2, 3)])
    lengths = {"weight": "weight", "weight_is": "length", "direction": "ignored"}
    assert mec.betweenness_centrality(graph, **lengths) == {0: 0, 1: 1, 2: 0}
    assert mec.betweenness_centrality(graph, **lengths, ignore_weights=True) == {0: 0, 1: 0, 2: 0}


def test_a_view_changes_nothing_on_a_plain_graph():
    graph = nx.Graph(awkward(1, False).edges)
    view = {"direction": "reversed", "ignore_weights": True}
    assert mec.map_equation_centrality(graph, **view) == mec.map_equation_centrality(graph)


@pytest.mark.parametrize("way", ["in", "out"])
def test_in_degree_and_out_degree_are_networkxs(way):
    graph = awkward(2, True)
    expected = getattr(nx, f"{way}_degree_centrality")(graph)
    assert mec.centrality(graph, f"{way}_degree", weight=None) == pytest.approx(expected)
    strengths = getattr(graph, f"{way}_degree")(weight="weight")
    expected = {node: strength / (len(graph) - 1) for node, strength in strengths}
    assert mec.centrality(graph, f"{way}_degree", weight="weight") == pytest.approx(expected)
    plain = awkward(2, False)
    assert mec.centrality(plain, f"{way}_degree", weight=None) == pytest.approx(
        nx.degree_centrality(plain)
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_ranking_faces_the_way_that_it_says(name):
    """Two hubs are mirror images: one has links to a group of nodes, and one from it."""
    graph = nx.cycle_graph(12).to_directed()
    graph.add_edges_from(("out", node) for node in range(12))
    graph.add_edges_from((node, "in") for node in range(12))
    modules = [{"in", "out", *range(6)}, set(range(6, 12))]
    scores = mec.centrality(graph, name, partition=modules, flow="node_teleportation")
    faces = builtin_entry("centralities", name).traits.role.faces
    if faces in ("in", "out"):
        assert scores[faces] > scores[{"in": "out", "out": "in"}[faces]]
    elif faces == "both":
        turned = mec.centrality(graph.reverse(), name, partition=modules)
        assert turned == pytest.approx(scores)
    else:
        assert name == "random"


def test_a_plugin_gets_a_key_that_is_its_own():
    graph = nx.DiGraph([(0, 1)])
    assert mec.centrality(graph, f"{__name__}.arrivals", direction="out") == {0: 1, 1: 0}
    assert mec.centrality(graph, f"{__name__}.departures", direction="in") == {0: 0, 1: 1}
    assert mec.centrality(graph, f"{__name__}.departures", direction="reversed") == {0: 0, 1: 1}


def test_a_view_that_cannot_be_is_refused(write):
    graph = nx.DiGraph([("a", "b"), ("b", "c")])
    with pytest.raises(InputError, match="direction: must be 'given', 'reversed' or 'ignored'"):
        mec.centrality(graph, "pagerank", direction="reverse")
    with pytest.raises(InputError, match="scores from a file do not look at the links"):
        mec.centrality(graph, "file", path=write("a,1\nb,2\nc,3\n"), direction="reversed")
    flow = {"like": "memory", "path": write("a b c\n", "paths.txt")}
    with pytest.raises(InputError, match=r"cannot be seen as reversed under the flow memory"):
        mec.map_equation_centrality(graph, flow=flow, direction="reversed")
