import doctest
import inspect
import re
import sys
import tempfile

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from tests.commands import run
from tests.graphs import awkward
from tests.spreading.simulations import threshold_cascade

NODES = [1, "1", (0, 1), frozenset({2}), 2.5, "e", 7, "ü"]
LINKS = [(0, 1), (0, 2), (0, 3), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (4, 7), (5, 6)]
TOY = nx.Graph((NODES[u], NODES[v]) for u, v in LINKS)


def test_results_are_keyed_by_the_graphs_own_nodes():
    expected = [0.183773, 0.130278, 0.130278, 0.228227, 0.211999, 0.1269, 0.1269, 0.06797]
    assert mec.map_equation_centrality(TOY) == pytest.approx(
        dict(zip(NODES, expected, strict=True)), abs=1e-6
    )
    assert mec.degree_centrality(TOY) == pytest.approx(nx.degree_centrality(TOY))
    assert mec.betweenness_centrality(TOY) == pytest.approx(nx.betweenness_centrality(TOY))
    assert mec.spreading_power(TOY, probability=1) == dict.fromkeys(NODES, 8)
    assert mec.community_hub_bridge(TOY)[(0, 1)] == 8
    assert mec.community_based_centrality(TOY)["ü"] == 0.5
    modules = [set(NODES[:4]), set(NODES[4:7])]
    without = nx.community.modularity(TOY.subgraph(NODES[:7]), modules)
    whole = nx.community.modularity(TOY, [modules[0], set(NODES[4:])])
    assert mec.modularity_vitality(TOY, signed=True)["ü"] == pytest.approx(whole - without)


def test_a_partition_may_be_sets_or_a_dict():
    sets = [set(NODES[:3]), set(NODES[3:])]
    for partition in (sets, iter(sets), {node: node in sets[0] for node in NODES}):
        score = mec.map_equation_set_score(TOY, NODES[3:5], partition=partition, exit_flow=True)
        assert score == pytest.approx(0.4)
    modules = mec.find_modules(TOY, detector="leiden")
    assert mec.map_equation_centrality(TOY, partition=modules) == mec.map_equation_centrality(TOY)


def test_parallel_links_add_up_only_with_weights():
    multi = nx.MultiGraph([(0, 1), (0, 1), (1, 2, {"w": 3})])
    with pytest.warns(UserWarning, match="Repeated links were merged: 1 of 3"):
        assert mec.degree_centrality(multi) == {0: 0.5, 1: 1, 2: 0.5}
    with pytest.warns(UserWarning, match="merged"):
        mec.spreading_power(multi, probability=0.5, weight=None)
    assert mec.degree_centrality(multi, weight="weight") == nx.degree_centrality(multi)
    assert mec.degree_centrality(multi, weight="w") == {0: 1, 1: 2.5, 2: 1.5}


def test_the_threshold_curve_takes_a_list_and_thresholds_per_node():
    graph = awkward(1, True)
    thresholds, order = [node / 30 for node in range(24)], list(range(23, 11, -1))
    curve = mec.threshold_curve(
        graph, order, threshold=dict(enumerate(thresholds)), fractions=[0.25, 0.5], weight="weight"
    )
    assert curve == {
        k / 24: len(threshold_cascade(graph, order[:k], thresholds, "weight")) / 24 for k in (6, 12)
    }


def test_a_series_counts_as_the_dict_that_it_holds():
    graph = nx.karate_club_graph()
    places = {node: 33 - node for node in graph}  # scores that could pass for nodes
    thresholds, modules = {u: 0.2 + u / 100 for u in graph}, {u: u % 3 for u in graph}

    def series(values):
        return pd.Series(values).sample(frac=1, random_state=1)

    with pytest.raises(mec.InputError, match="could both be the nodes"):
        mec.threshold_curve(graph, series(places))
    scores = series(places).astype(float)
    assert mec.threshold_curve(graph, scores, threshold=series(thresholds)) == (
        mec.threshold_curve(graph, list(graph), threshold=thresholds)
    )
    assert mec.map_equation_centrality(graph, partition=series(modules)) == (
        mec.map_equation_centrality(graph, partition=modules)
    )
    named = nx.relabel_nodes(graph, str)
    assert mec.threshold_curve(named, pd.Series([*named])) == mec.threshold_curve(named, [*named])


GENERATORS = """
import pickle, random, networkx as nx, numpy as np, pandas as pd, mec_experiments as mec
G = nx.karate_club_graph()
calls = [
    "mec.centrality(G, 'drawing.score')",
    "mec.find_modules(G, detector='networkx.community.louvain_communities')",
    "mec.find_modules(G, detector='leiden')",
    "mec.centrality(G, 'k_core')",
    "mec.map_equation_centrality(G)",
    "mec.betweenness_centrality(G, sources=5)",
    "mec.threshold_curve(G, mec.spreading_power(G))",
    "mec.compare(pd.DataFrame(np.arange(24).reshape(8, 3)))",
    "mec.run_sweep('networks=lfr', 'centralities=degree', 'tracking.enabled=false')",
]
for call in calls:
    before = pickle.dumps((random.getstate(), np.random.get_state()))
    eval(call)
    assert pickle.dumps((random.getstate(), np.random.get_state())) == before, call
"""
DRAWING = """
import random, numpy as np
random.seed(1), np.random.seed(1)

def score(graph):
    return {u: random.random() + np.random.rand() for u in graph}
"""


def test_the_callers_generators_are_left_as_they_were(tmp_path, write):
    write(DRAWING, "drawing.py")
    # Batch systems set such a TMPDIR, which leaves no room for the path of a socket.
    (long := tmp_path / ("t" * 100)).mkdir()
    run(sys.executable, "-c", GENERATORS, cwd=tmp_path, env={"TMPDIR": str(long)})
    (folder,) = (tmp_path / "outputs").iterdir()
    assert len(mec.load_results(folder)["scores"]) == 1000


def test_a_seed_gives_what_it_gave_in_the_first_release():
    graph = nx.Graph(nx.karate_club_graph().edges)
    assert [mec.spreading_power(graph, **seed)[0] for seed in ({}, {"seed": 7})] == [5.448, 5.66]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: mec.map_equation_centrality(TOY, flow="node_teleport"),
            "mean 'node_teleportation'",
        ),
        (lambda: mec.map_equation_centrality(TOY, trials=0), "trials: must be greater"),
        (lambda: mec.map_equation_centrality(TOY, partition=[{1, 99}]), "lacks: 99"),
        (
            lambda: mec.map_equation_centrality(TOY, partition=[set(NODES[:7])]),
            "misses the nodes 'ü'",
        ),
        (lambda: mec.map_equation_centrality(nx.empty_graph(3)), "no links"),
        (lambda: mec.degree_centrality(nx.Graph([(0, 1, {"w": -1})]), weight="w"), "not negative"),
        (lambda: mec.degree_centrality(TOY, weight="wieght"), "No link has the attribute 'wieght'"),
        (lambda: mec.centrality(TOY, "pagerank", alpha=0.9), "alpha: unknown key"),
        (lambda: mec.spreading_power(nx.path_graph(2)), "as in probability=0.1"),
        (lambda: mec.threshold_curve(TOY, NODES, threshold=2), "threshold: must be less"),
        (lambda: mec.threshold_curve(TOY, set(NODES)), "list of nodes with the best first"),
        (lambda: mec.load_results("nowhere"), "holds no whole results"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(mec.InputError, match=message):
        call()


@pytest.mark.parametrize("name", sorted({*mec.__all__} - {"Answer", "InputError", "Results"}))
def test_a_docstring_names_every_parameter_and_has_an_example_that_holds(
    name, tmp_path, monkeypatch
):
    function, runner = getattr(mec, name), doctest.DocTestRunner()
    documented = re.findall(
        r"^\**(\w+)(?: : .*)?$", inspect.getdoc(function).split("Returns\n")[0], re.M
    )
    assert documented == ["Parameters", *inspect.signature(function).parameters]
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (examples,) = doctest.DocTestFinder().find(
        function, module=False, globs={n: getattr(mec, n) for n in mec.__all__}
    )
    failed, tried = runner.run(examples)
    assert (failed, tried > 1) == (0, True)


def test_the_whole_interface_loads_neither_ray_nor_mlflow(tmp_path):
    code = "from mec_experiments import *; import sys; print({'ray', 'mlflow'} & set(sys.modules))"
    assert run(sys.executable, "-c", code, cwd=tmp_path).stdout == "set()\n"
