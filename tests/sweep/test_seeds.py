"""Networks that are labelled alike share no random draws, so a test may count each of them."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry, make_entry
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.dataset import Dataset
from mec_experiments.engine.stages import Stage
from mec_experiments.sweep.wiring import Wiring

NODES = 200
GRAPHS = [nx.random_regular_graph(4, NODES, seed=seed) for seed in range(6)]


def seeded_noise(graph, *, seed):
    return dict(zip(graph, np.random.default_rng(seed).random(NODES), strict=True))


def unseeded_noise(graph):
    return {node: random.random() for node in graph}


def plugin(name):
    return make_entry("centralities", name, {"_target_": f"{__name__}.{name}"})


def ranks_by(entry):
    return lambda wiring: wiring.ranking(wiring.scores("", None, None, entry)).evaluate({}).ranks


def degrees_under(name):
    def degrees(wiring):
        (case,) = builtin_entry("scenarios", name, shares=[0.5]).scenario.cases.values()
        return wiring.under(name, case).known.evaluate({}).network.degrees()

    return degrees


def drawn_thresholds(wiring):
    entry = builtin_entry("processes", "linear_threshold", uniform=[0.2, 0.8], thresholds=None)
    (judge,) = entry.process.settings.values()
    (call,) = judge.inputs.values()
    return wiring.shared("", call, entry).evaluate({})


DRAWS = {
    "random": lambda: ranks_by(builtin_entry("centralities", "random")),
    "ties": lambda: ranks_by(builtin_entry("centralities", "degree")),
    "ties between greedy picks": lambda: ranks_by(builtin_entry("centralities", "adaptive_degree")),
    "a plug-in's seed": lambda: ranks_by(plugin("seeded_noise")),
    "a plug-in's global generator": lambda: ranks_by(plugin("unseeded_noise")),
    "missing links": lambda: degrees_under("missing_links"),
    "false links": lambda: degrees_under("false_links"),
    "thresholds": lambda: drawn_thresholds,
}


def mean_correlation(draw, **context):
    """Between the values per node that each two networks get."""
    sources = [
        Stage("network", "", "", lambda g=graph: Dataset(from_networkx(g))) for graph in GRAPHS
    ]
    drawn = [draw(Wiring(source, source, 42, context)) for source in sources]
    return np.mean([spearmanr(*pair).statistic for pair in combinations(drawn, 2)])


@pytest.mark.parametrize("name", DRAWS)
def test_each_network_has_draws_of_its_own_unless_the_seed_is_shared(name):
    standard_error = (NODES * 15) ** -0.5  # of 15 correlations between independent orders
    assert abs(mean_correlation(DRAWS[name]())) < 3 * standard_error
    assert mean_correlation(DRAWS[name](), shared_seed=True) > 5 * standard_error


def test_random_is_the_same_through_every_door_and_in_any_order_of_rows(write):
    graph = GRAPHS[0]
    rows = pd.DataFrame(graph.edges, columns=["a", "b"]).sample(frac=1, random_state=1)
    matrix = nx.to_scipy_sparse_array(graph, nodelist=range(NODES))
    found = []
    for data in (graph, matrix, rows, rows[["b", "a"]], write(rows.to_csv(index=False))):
        found.append({str(node): x for node, x in mec.centrality(data, "random").items()})
    assert all(scores == found[0] for scores in found)
