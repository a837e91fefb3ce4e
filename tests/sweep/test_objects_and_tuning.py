"""Graphs and functions as objects, and tuning on the other families."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from tests.commands import run

pytestmark = pytest.mark.usefixtures("warm_workers")
GRAPHS = {f"n{i}": nx.powerlaw_cluster_graph(50 + i, 2 + i % 2, 0.3, seed=i) for i in range(6)}
CELL = """
def helper(graph, node):
    return sum(graph.degree(other) ** POWER for other in graph[node])

def mine(graph):
    return {node: helper(graph, node) for node in graph}
"""


@pytest.fixture
def sweep(tmp_path):
    def call(*overrides, **objects):
        places = f"output_dir={tmp_path}/out", f"cache_dir={tmp_path}/cache", "overwrite=true"
        quiet = "tracking.enabled=false", "figures=false", "cluster.cpus=1"
        return mec.run_sweep("centralities=degree", *places, *quiet, *overrides, **objects)

    return call


def scores_of(results, network, centrality):
    rows = results["scores"].query("network == @network and centrality == @centrality")
    return dict(zip(rows["node"], rows["score"], strict=True))


@pytest.mark.parametrize("cluster", ["auto", pytest.param("local", marks=pytest.mark.slow)])
def test_a_changed_global_or_helper_is_never_served_stale(sweep, cluster):
    """The functions have no file, as in a notebook. Ray's workers get them through memory."""
    cell, graph = {"__name__": "__main__", "POWER": 1}, GRAPHS["n0"]
    exec(CELL, cell)
    changes = ["", "POWER = 2", "def helper(graph, node): return -graph.degree(node)"]
    for change in changes[: 3 if cluster == "auto" else 2]:
        exec(change, cell)
        objects = {"networks": {"g": graph}, "centralities": {"mine": cell["mine"]}}
        results = sweep("processes=[]", f"cluster={cluster}", **objects)
        expected = {str(node): score for node, score in cell["mine"](graph).items()}
        assert scores_of(results, "g", "mine") == expected


def test_every_form_of_a_network_gives_the_same_scores(sweep):
    graph = GRAPHS["n1"]
    forms = {
        "networkx": graph,
        "igraph": igraph.Graph(list(graph.edges)),
        "matrix": nx.to_scipy_sparse_array(graph, nodelist=range(len(graph))),
        "links": nx.to_pandas_edgelist(graph),
    }
    results = sweep("processes=[]", networks=forms)
    expected = {str(node): score for node, score in nx.degree_centrality(graph).items()}
    for name in forms:
        assert scores_of(results, name, "degree") == pytest.approx(expected)


def blend(graph, alpha=0.0):
    return {v: graph.degree(v) + alpha * sum(graph.degree(u) for u in graph[v]) for v in graph}


def test_each_family_gets_the_value_that_did_best_on_the_others(sweep, tmp_path):
    alphas = [-0.1, 0, 0.05, 1]
    plain = {f"a{i}": {"_target_": blend, "alpha": alpha} for i, alpha in enumerate(alphas)}
    networks = {name: {"graph": g, "family": f"f{int(name[1]) // 2}"} for name, g in GRAPHS.items()}
    tuned = {"tuned": {"_target_": blend, "tune": {"alpha": alphas}}}
    grid = "processes=sir", "processes.sir.samples=100"
    results = sweep(*grid, networks=networks, centralities=plain | tuned)
    curves = results["curves"].query("metric == 'kendall_tau'")
    taus = curves.pivot_table("value", "network", "centrality")
    family = results["networks"].set_index("network")["family"]
    places = taus[[*plain]].rank(axis=1, ascending=False)
    for name in GRAPHS:
        best = places[family != family[name]].mean().idxmin()
        assert taus["tuned"][name] == taus[best][name]
    assert {*results["leaderboard"]["centrality"]} == {"degree", "tuned", *plain}
    assert results["tuning"].groupby(["network", "metric"])["chosen"].sum().eq(1).all()
    run("mec-report", "out", cwd=tmp_path)
    shown = pd.read_parquet(tmp_path / "out" / "tables" / "tuning.parquet")
    means = shown[shown["question"].str.contains("τ")]["mean"]
    assert means.tolist() == pytest.approx(taus[["tuned", *plain]].mean().tolist())


def fragile(graph, sign=1, fails_on=None):
    if (sign == 1 and len(graph) == 50) or (sign == -1 and len(graph) == fails_on):
        raise ValueError("Not here.")
    return {node: sign * degree for node, degree in graph.degree}


def judged_on(results, centrality):
    rows = results["curves"].query("centrality == @centrality and metric == 'activation'")
    return {*rows["network"]}


def test_a_failure_costs_a_tuned_ranking_only_the_cells_that_need_it(sweep, tmp_path):
    """The better value fails on n0. In `both`, the other value fails on n1."""
    (tmp_path / "empty.csv").write_text("")
    networks = {name: GRAPHS[name] for name in ("n0", "n1", "n2")} | {"bad": tmp_path / "empty.csv"}
    one = {"_target_": fragile, "tune": {"sign": [1, -1]}}
    tuned = {"one": one, "both": one | {"fails_on": 51}}
    results = sweep("processes=linear_threshold", networks=networks, centralities=tuned)
    assert sorted(results["failures"]["network"]) == ["bad", "n0", "n0", "n1"]
    chosen = results["tuning"].query("chosen and centrality == 'one'")
    assert chosen["tried"].tolist() == ["sign=-1"] * 3
    assert scores_of(results, "n2", "one") == {str(v): -k for v, k in GRAPHS["n2"].degree}
    assert judged_on(results, "one") == {"n0", "n1", "n2"}
    assert judged_on(results, "both") == {"n0", "n2"}
    costs = pd.read_csv(tmp_path / "out" / "costs.csv").query("centrality == 'both'")
    assert costs["network"].tolist() == ["n0", "n2"]


def test_the_choice_is_cached_until_a_networks_results_change(sweep, tmp_path):
    def computed(*names):
        tuned = {"tuned": {"_target_": blend, "tune": {"alpha": [0, 1]}}}
        networks = {name: GRAPHS[name] for name in names}
        sweep("processes=linear_threshold", networks=networks, centralities=tuned)
        timings = pd.read_csv(tmp_path / "out" / "timings.csv").fillna({"network": "several"})
        return timings.groupby("network")["kind"].agg(set).to_dict()

    assert computed("n0", "n1")["several"] == {"tuning"}
    assert computed("n0", "n1") == {}
    again = computed("n0", "n1", "n2")
    assert again["several"] == {"tuning"}
    assert "curves" in again["n2"] - again["n0"] - again["n1"]


def test_one_family_cannot_be_tuned_on_itself(sweep):
    tuned = {"tuned": {"_target_": blend, "tune": {"alpha": [0, 1]}}}
    with pytest.raises(mec.InputError, match="needs two families"):
        sweep(networks={"g": GRAPHS["n0"]}, centralities=tuned)


def test_copies_of_one_network_are_not_tuned_on_each_other_and_that_is_said(sweep, caplog):
    tuned = {"tuned": {"_target_": blend, "tune": {"alpha": [0, 1]}}}
    networks = dict.fromkeys("gh", GRAPHS["n0"])
    sweep("processes=sir", "processes.sir.samples=100", networks=networks, centralities=tuned)
    assert "tuned is not tuned for" in caplog.text


def shuffled(graph, which=0):
    generator = np.random.default_rng([which, len(graph), graph.number_of_edges()])
    return dict(zip(graph, generator.random(len(graph)), strict=True))


def test_a_parameter_that_picks_among_random_orders_gains_only_with_hindsight(sweep):
    networks = {f"n{i}": nx.barabasi_albert_graph(40 + i, 2, seed=i) for i in range(12)}
    tuned = {"luck": {"_target_": shuffled, "tune": {"which": [*range(12)]}}}
    grid = "processes=linear_threshold", "centralities=random"
    results = sweep(*grid, networks=networks, centralities=tuned)
    tried = results["tuning"].pivot_table("value", "network", "tried")
    board = results["leaderboard"].set_index("centrality")
    assert board["mean"]["luck"] < tried.max(axis=1).mean()
    assert not board["differs_from_best"]["random"]
