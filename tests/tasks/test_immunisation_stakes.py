"""Immunisation with values, origins and ranges, against sums over all outcomes of the links."""

import math
import random
from functools import cache

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.immunisation.task import Immunisation
from tests.graphs import both_directions
from tests.tasks.exact import allowed_sets, drawn_constraints
from tests.temporal import plain

PROBABILITIES = [0.15, 0.5, 0.9, (0.1, 0.4), (0.02, 0.9)]
CONSTRAINTS = [(), (), ("candidates",), ("already",), ("costs",), ("costs", "already")]


def points_of(probability):
    """Probabilities and their weights, by Gauss's quadrature in the logarithm."""
    if not isinstance(probability, tuple):
        return [(probability, 1.0)]
    low, high = np.log(probability)
    places, weights = np.polynomial.legendre.leggauss(12)
    return [*zip(np.exp(low + (high - low) * (places + 1) / 2), weights / 2, strict=True)]


def valuer(graph, probability, values=None, origins=None, remove="nodes"):
    """A function from picks to their value. Bit i of an outcome says whether link i transmits."""
    links, outcomes = [*graph.edges], np.arange(2 ** graph.size())
    is_live = (outcomes >> np.arange(len(links))[:, None]) % 2 == 1
    live = is_live.sum(axis=0)
    chances = sum(w * p**live * (1 - p) ** (len(links) - live) for p, w in points_of(probability))
    worth = np.array([1 if values is None else values.get(node, 0) for node in graph], dtype=float)
    sizes = {}
    for source in origins or graph:
        reached = np.zeros((len(graph), len(outcomes)), dtype=bool)
        reached[source] = True
        for _ in graph:
            for (u, v), transmits in zip(links, is_live, strict=True):
                reached[v] |= reached[u] & transmits
                if not graph.is_directed():
                    reached[u] |= reached[v] & transmits
        sizes[source] = worth @ reached

    def value(picks):
        if remove == "links":
            gone = {*picks} if graph.is_directed() else {*picks, *((v, u) for u, v in picks)}
            closed = sum(2**bit for bit, link in enumerate(links) if link in gone)
        else:
            closed = sum(2**bit for bit, link in enumerate(links) if {*link} & {*picks})
        left = [size for source, size in sizes.items() if source not in picks]
        return chances @ np.mean(left, axis=0)[outcomes & ~closed]

    return value


def drawn_stakes(nodes, draw):
    """Values that are skewed or sparse, or origins, or both."""
    stakes, unit = {}, draw.choice([1e-30, 1, 1e30])
    kind = draw.choice(["skewed", "sparse", None])
    if kind == "skewed":
        stakes["values"] = {node: unit * draw.lognormvariate(0, 2) for node in nodes}
    elif kind == "sparse":
        stakes["values"] = {node: unit * draw.randint(1, 3) for node in draw.sample(nodes, 4)}
    if kind is None or draw.random() < 0.6:
        stakes["origins"] = draw.sample(nodes, draw.randint(1, 3))
    return stakes


def drawn_case(seed, nodes=9, links=12):
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(nodes, links, seed, directed=seed % 3 == 0)
    keys = drawn_stakes([*graph], draw) | {"probability": draw.choice(PROBABILITIES)}
    keys["remove"] = draw.choice(["nodes", "links"])
    items = [node for node in graph if node not in keys.get("origins", ())]
    items = items if keys["remove"] == "nodes" else [*graph.edges]
    return graph, keys, items, drawn_constraints(items, draw.choice(CONSTRAINTS), seed)


def assert_covers(answer, truth):
    """Twice the interval, which leaves no room for bad luck."""
    assert abs(answer.value - truth) <= answer.high - answer.low + 1e-9 * truth
    assert answer.high - answer.low <= 0.1 * truth


@pytest.mark.parametrize("seed", range(12))
def test_picks_come_within_2_percent_of_the_optimum(seed):
    graph, keys, items, limits = drawn_case(seed)
    value, already = valuer(graph, **keys), limits.get("already", [])
    answer = mec.choose(graph, "immunisation", **keys, **limits, effort=0.2, samples=20)
    least = min(value([*already, *picks]) for picks in allowed_sets(items, **limits))
    assert {*answer.picks} <= {*limits.get("candidates", items)}
    assert value([*already, *answer.picks]) <= 1.02 * least


@pytest.mark.parametrize("seed", range(20, 32))
def test_the_value_of_picks_is_that_by_enumeration(seed):
    graph, keys, items, _ = drawn_case(seed)
    answer = mec.evaluate(graph, "immunisation", items[:2], **keys, samples=40_000)
    assert_covers(answer, valuer(graph, **keys)(items[:2]))


@both_directions
def test_a_huge_value_that_is_removed_leaves_no_trace_in_the_small_ones(directed):
    graph = nx.path_graph(4, nx.DiGraph if directed else nx.Graph)
    keys = {"values": {0: 1e-40, 1: 2e-40, 3: 1e40}, "origins": [0], "probability": 1}
    answer = mec.evaluate(graph, "immunisation", [2], **keys, samples=20)
    assert answer.value == pytest.approx(3e-40, abs=0, rel=1e-9)


@both_directions
def test_an_origin_in_a_list_changes_nothing(directed):
    network = from_networkx(nx.gnm_random_graph(12, 30, 1, directed))
    task = Immunisation(origins=np.array([0, 5]), probability=0.4, samples=200)
    with_origin, without = (
        task.outcomes(network, np.array(picks), False, 1).values for picks in ([3, 5, 7], [3, 7])
    )
    assert np.array_equal(with_origin, without[:, [0, 1, 1, 2]])


def test_an_origin_is_never_picked():
    answer = mec.choose(nx.star_graph(5), "immunisation", 2, origins=[0], probability=1, effort=0.1)
    assert 0 not in answer.picks
    assert answer.value == 4


def test_on_two_modes_outbreaks_start_in_the_first_and_only_it_counts(write):
    graph = nx.complete_bipartite_graph(4, 3)
    path = write("*Bipartite 4\n" + "".join(f"{u} {v}\n" for u, v in graph.edges), "clubs.net")
    keys = {"probability": 0.3, "values": dict.fromkeys(range(4), 1), "origins": [1, 2, 3]}
    answer = mec.evaluate(path, "immunisation", ["0"], probability=0.3, samples=20_000)
    assert_covers(answer, valuer(graph, **keys)([0]))


@pytest.mark.parametrize("remove", ["nodes", "links"])
def test_it_finds_a_bottleneck_that_is_neither_at_the_origin_nor_at_a_hub(remove):
    """Two paths lead from the origin's ward to a city."""
    graph = nx.disjoint_union(nx.complete_graph(8), nx.barabasi_albert_graph(200, 4, 1))
    nx.add_path(graph, [1, "a", 150])
    nx.add_path(graph, [2, "b", 190])
    keys = {"origins": [0], "probability": (0.3, 0.9), "effort": 0.05, "samples": 200}
    assert mec.choose(graph, "immunisation", 2, remove=remove, **keys).value <= 10


def test_it_protects_the_patients_where_no_cut_is_affordable():
    graph, patients = nx.gnm_random_graph(80, 800, 1), {7: 1, 8: 1, 9: 1}
    keys = {"origins": [0], "probability": 0.5, "effort": 0.05, "samples": 20}
    answer = mec.choose(graph, "immunisation", 3, values=patients, **keys)
    assert ({*answer.picks}, answer.value) == ({*patients}, 0)


def test_a_range_changes_the_pick():
    """A clique is harmless in the middle of the range, and does most harm at its upper end."""
    graph = nx.disjoint_union(nx.star_graph(4), nx.complete_graph(30))
    nx.add_path(graph, [0, "door", 5])
    graph.add_edges_from([(0, "hub"), *(("hub", f"leaf {leaf}") for leaf in range(20))])
    keys = {"origins": [0], "effort": 0.1, "samples": 20}
    assert mec.choose(graph, "immunisation", 1, probability=0.03, **keys).picks == ["hub"]
    assert mec.choose(graph, "immunisation", 1, probability=(0.001, 0.9), **keys).picks == ["door"]


def contact_case(seed):
    draw, directed = random.Random(seed), seed % 3 == 0
    contacts = plain.sequence(seed, 7, 9, 5)
    rows, nodes = plain.distinct(contacts, directed), plain.nodes_of(contacts)
    stakes, probability = drawn_stakes(nodes, draw), draw.choice(PROBABILITIES)
    remove, values = draw.choice(["nodes", "links"]), stakes.get("values", dict.fromkeys(nodes, 1))
    items = [node for node in nodes if node not in stakes.get("origins", ())]
    items = items if remove == "nodes" else sorted({row[1:] for row in rows})

    @cache
    def outbreaks(kept, left):
        """At the probability 1/2, all outcomes of the contacts have the same chance."""
        found = plain.exact_outbreaks(kept, directed, left, 0.5, (rows[0][0], rows[-1][0]))
        worth = [weight * sum(values.get(node, 0) for node in own) for weight, own in found]
        return np.reshape(worth, (2 ** len(kept), -1)).sum(axis=1) * 2 ** len(kept)

    def value(picks):
        gone = {*picks} if remove == "nodes" or directed else {tuple(sorted(p)) for p in picks}
        kept = tuple(row for row in rows if not gone & {*row[1:], row[1:]})
        left = tuple(node for node in stakes.get("origins", nodes) if node not in gone)
        live = np.array([outcome.bit_count() for outcome in range(2 ** len(kept))])
        points = points_of(probability)
        return outbreaks(kept, left) @ sum(
            w * p**live * (1 - p) ** (len(kept) - live) for p, w in points
        )

    keys = {"probability": probability, "infectious_period": math.inf, "directed": directed}
    return contacts, stakes | keys | {"remove": remove}, items, value


@pytest.mark.parametrize("seed", range(4))
def test_on_contacts_picks_are_near_the_optimum_and_their_value_is_true(seed):
    contacts, keys, items, value = contact_case(seed)
    search = {"effort": 0.1, "always_search": True, "samples": 20}
    picks = mec.choose(contacts, "immunisation", 2, **keys, **search).picks
    assert value(picks) <= 1.02 * min(map(value, allowed_sets(items, 2)))
    answer = mec.evaluate(contacts, "immunisation", items[:1], **keys, samples=40_000)
    assert_covers(answer, value(items[:1]))


def test_sources_of_no_value_are_left_where_removing_them_would_raise_the_mean():
    graph = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(40))
    keys = {"values": {0: 1}, "candidates": range(1, 43), "probability": 1, "effort": 0.01}
    answer = mec.choose(graph, "immunisation", 30, **keys, samples=20)
    assert (answer.picks, answer.value) == ([1], 1 / 42)


def test_on_contacts_with_recovery_the_value_is_that_of_a_plain_simulation():
    """There are more origins than one pass follows."""
    contacts = plain.sequence(1, nodes=100, count=500, times=30)
    rows, nodes = plain.distinct(contacts, False), plain.nodes_of(contacts)
    values, origins, picks = {node: node % 7 for node in nodes}, nodes[10:], nodes[:5]
    rest, span = [row for row in rows if not {*picks} & {*row[1:]}], (rows[0][0], rows[-1][0])
    runs = plain.simulate(rest, False, origins, 0.7, 15, 40, span=span)
    totals = [sum(values[node] for node in run) for run in runs]
    keys = {"probability": 0.7, "infectious_period": 15, "samples": 4000}
    answer = mec.evaluate(contacts, "immunisation", picks, values=values, origins=origins, **keys)
    error = np.std(totals) / math.sqrt(len(totals))
    assert answer.value == pytest.approx(np.mean(totals), abs=4 * error)
