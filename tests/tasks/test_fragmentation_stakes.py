"""Dismantling and critical nodes with values and origins, against networkx and brute force."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec

KINDS = ["largest", "pairs", "supply"]


def value_left(graph, kind, values, origins, removed, remove):
    rest = graph.copy()
    (rest.remove_nodes_from if remove == "nodes" else rest.remove_edges_from)(removed)
    if kind == "supply":
        reached = set().union(*({o} | nx.descendants(rest, o) for o in origins if o in rest))
        return math.fsum(values[node] for node in reached)
    parts = nx.weakly_connected_components if rest.is_directed() else nx.connected_components
    parts = [[values[node] for node in part] for part in parts(rest)]
    if kind == "largest":
        return max(map(math.fsum, parts), default=0)
    return math.fsum(a * b for part in parts for a, b in combinations(part, 2))


def small_case(kind, remove, seed):
    """A network, the keywords of a question about it, and its limits."""
    random = np.random.default_rng([seed, KINDS.index(kind), remove == "nodes"])
    nodes, directed = int(random.integers(8, 15)), random.random() < 0.3
    links = int(nodes * random.uniform(1, 2.5 if remove == "nodes" else 1.6))
    graph = nx.gnm_random_graph(nodes, links, seed=seed, directed=directed)
    values = [
        random.lognormal(0, 1.5, nodes),
        random.lognormal(0, 1, nodes) * (random.random(nodes) < 0.4),
        10 ** random.uniform(-20, 20, nodes),
        random.integers(1, 4, nodes) * 1e-30,
    ][seed % 4]
    values[0] = values[0] or 1
    keys = {"values": dict(enumerate(values.tolist())), "remove": remove}
    if kind == "supply":
        keys["origins"] = random.choice(nodes, random.integers(1, 6), replace=False).tolist()
    items = list(graph if remove == "nodes" else graph.edges)
    items = [items[place] for place in random.permutation(len(items))]
    limits = {}
    if random.random() < 0.3:
        keys["already"] = [items.pop()]
    if random.random() < 0.3:
        limits["candidates"] = items = items[: 2 * len(items) // 3]
    if random.random() < 0.4:
        limits["costs"] = {item: float(random.uniform(0.2, 3)) for item in items}
        limits["costs"] |= dict.fromkeys(keys.get("already", []), 1.0)
        limits["candidates"], limits["max_cost"] = items, float(random.uniform(3, 5))
    return graph, keys, limits, items, int(random.integers(1, 5))


def found_and_best(kind, remove, seed):
    graph, keys, limits, items, k = small_case(kind, remove, seed)

    def value_of(picks):
        removed = [*keys.get("already", []), *picks]
        return value_left(graph, kind, keys["values"], keys.get("origins"), removed, remove)

    def is_affordable(picks):
        return "costs" not in limits or sum(map(limits["costs"].get, picks)) <= limits["max_cost"]

    task = "dismantling" if kind == "largest" else "critical_nodes"
    answer = mec.choose(graph, task, k, seed=seed, **keys, **limits)
    assert len(answer.picks) <= k
    assert set(answer.picks) <= set(items)
    assert is_affordable(answer.picks)
    assert answer.value == pytest.approx(value_of(answer.picks), rel=1e-12, abs=0)
    sets = (picks for count in range(k + 1) for picks in combinations(items, count))
    return answer.value, min(map(value_of, filter(is_affordable, sets)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("remove", ["nodes", "links"])
@pytest.mark.parametrize("kind", KINDS)
def test_picks_are_within_two_percent_of_brute_force(kind, remove, seed):
    found, best = found_and_best(kind, remove, seed)
    assert found <= 1.02 * best


@pytest.mark.parametrize("remove", ["nodes", "links"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_list_is_valued_as_by_the_definition(kind, remove):
    task = "dismantling" if kind == "largest" else "critical_nodes"
    for seed in range(8):
        graph, keys, _, items, _ = small_case(kind, remove, seed)
        keys.pop("already", None)
        for picks in (items[:2], items[:5], items):
            truth = value_left(graph, kind, keys["values"], keys.get("origins"), picks, remove)
            value = mec.evaluate(graph, task, picks, **keys).value
            assert value == pytest.approx(truth, rel=1e-12, abs=0)


@pytest.mark.parametrize("remove", ["nodes", "links"])
def test_a_town_is_cut_off_whose_six_feeders_matter_only_together(remove):
    """Any other cut of six gains less than 200, since it leaves the town supplied."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    town = range(900, 1000)
    graph.update(nx.relabel_nodes(nx.random_regular_graph(8, 100, seed=1), dict(enumerate(town))))
    graph.add_edges_from((100 + 125 * feeder, 900 + feeder) for feeder in range(6))
    values = dict.fromkeys(range(900), 1) | dict.fromkeys(town, 3) | {450: 40, 33: 40}
    origins = list(range(7, 900, 23))
    answer = mec.choose(
        graph, "critical_nodes", 6, values=values, origins=origins, remove=remove, effort=0.05
    )
    assert answer.value <= sum(values.values()) - 300


def test_supply_follows_the_direction_of_links_and_the_answer_says_so():
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 3), (4, 0), (5, 4), (6, 4)])
    answer = mec.choose(graph, "critical_nodes", 1, origins=[0], remove="links")
    assert (answer.picks, answer.value) == ([(0, 1)], 1)
    assert "along the links' direction" in str(answer)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("keys", "supplied"),
    [
        ({"origins": [9], "remove": "links"}, 1),
        ({"origins": [0], "already": [0]}, 0),
        ({"origins": [0], "candidates": [9]}, 5),
        ({"origins": [0], "values": {9: 4}}, 0),
        ({"origins": [0], "costs": {0: 1, 1: 1, 2: 0, 3: 0, 4: 1, 9: 1}, "max_cost": 0}, 2),
    ],
    ids=["lone origin", "origin gone", "useless candidate", "value out of reach", "free picks"],
)
def test_supply_where_little_can_be_cut_off(keys, supplied):
    graph = nx.path_graph(5)
    graph.add_edges_from([(2, 2), (9, 9)])
    assert mec.choose(graph, "critical_nodes", 1, **keys).value == supplied
