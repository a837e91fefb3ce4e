from itertools import combinations, product
from math import prod

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.cascade.search import most_influential

MODELS = ["independent_cascade", "linear_threshold"]


def worlds(graph, model):
    """Every set of links that may transmit, as its chance and each node's reach."""
    if model == "independent_cascade":
        options = [[(w, [(u, v)]), (1 - w, [])] for u, v, w in graph.edges(data="weight")]
    else:
        options = [
            [(w, [(u, v)]) for u, _, w in graph.in_edges(v, data="weight")]
            + [(1 - graph.in_degree(v, "weight"), [])]
            for v in graph
        ]
    for picked in product(*options):
        live = nx.empty_graph(graph, nx.DiGraph)
        live.add_edges_from(link for _, links in picked for link in links)
        yield prod(chance for chance, _ in picked), [{u} | nx.descendants(live, u) for u in graph]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(4))
def test_the_spread_and_the_certificate_hold_against_enumeration(model, seed):
    graph, draw = nx.gnm_random_graph(7, 10, seed, directed=True), np.random.default_rng(seed)
    for u, v in graph.edges:
        graph[u][v]["weight"] = draw.uniform(0.1, 1) / graph.in_degree(v)
    every = list(worlds(graph, model))
    spreads = {
        (u, v): sum(chance * len(reach[u] | reach[v]) for chance, reach in every)
        for u, v in combinations(graph, 2)
    }
    network = from_networkx(graph, "weight")
    found = most_influential(network, 2, [network.weights.copy()], model, 0.01, seed)
    true = spreads[tuple(sorted(found.seeds))]
    assert found.spread == pytest.approx(true, rel=0.015)
    assert 1 - 1 / np.e - 0.01 <= found.share <= true / max(spreads.values())


@pytest.mark.parametrize("model", MODELS)
def test_seeds_do_not_crowd_and_come_best_first(model):
    graph = nx.DiGraph([("twin", "big"), ("big", "twin")])
    graph.add_edges_from(("big", leaf) for leaf in range(30))
    graph.add_edges_from(("small", leaf) for leaf in range(30, 40))
    first, second = mec.maximise_influence(graph, 2, probability="weighted_cascade", model=model)
    assert first in ("big", "twin")
    assert second == "small"


@pytest.mark.parametrize("probability", [0, 1])
def test_all_nodes_or_none_may_be_seeds(probability):
    graph = nx.path_graph(5)
    assert sorted(mec.maximise_influence(graph, 5, probability=probability)) == list(graph)
    assert mec.maximise_influence(graph, 0, probability=probability) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 40, "probability": 0.1}, "k"),
        ({"k": 1, "probability": "often"}, "probability"),
        ({"k": 1, "probability": "weight"}, "from '25' to '31' has the weight 7"),
        ({"k": 1, "probability": 0.1, "model": "linear_threshold"}, "into '33' add up to 1.7"),
    ],
)
def test_what_is_no_probability_is_refused(options, message):
    with pytest.raises(mec.InputError, match=message):
        mec.maximise_influence(nx.karate_club_graph(), transmission="uniform", **options)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("probability", [1e-30, 5e-324])
def test_at_a_tiny_probability_the_seeds_reach_only_themselves(model, probability):
    keys = {"model": model, "probability": probability, "samples": 20}
    assert mec.choose(nx.path_graph(5), "influence", 2, **keys).value == 2
