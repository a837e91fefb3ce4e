"""The rankings and the flow that use time, against TGLib and against their definitions."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from statistics import median

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.centralities.recent_contacts import recent_contacts
from mec_experiments.centralities.temporal_closeness import temporal_closeness
from mec_experiments.communities.temporal import temporal
from mec_experiments.data.labels import as_labels
from mec_experiments.data.timed import from_contacts
from tests.graphs import both_directions
from tests.temporal import plain

NAMES = ["recent_contacts", "temporal_katz", "temporal_pagerank", "temporal_closeness"]
seeds = pytest.mark.parametrize("seed", range(3))


def walks(listed, walk=()):
    """Every walk along contacts at strictly rising times."""
    for arc in listed:
        if not walk or (arc[1] == walk[-1][2] and arc[0] > walk[-1][0]):
            yield (*walk, arc)
            yield from walks(listed, (*walk, arc))


def small(seed, directed):
    contacts = plain.sequence(seed, 7, 18, 8)
    listed = plain.arcs(plain.distinct(contacts, directed), directed)
    return contacts, listed, dict.fromkeys(plain.nodes_of(contacts), 0.0)


@seeds
@both_directions
@pytest.mark.parametrize("half_life", [math.inf, 3])
def test_katz_sums_over_the_walks_that_end_in_a_node(seed, directed, half_life):
    contacts, listed, expected = small(seed, directed)
    for walk in walks(listed):
        age = listed[-1][0] - walk[0][0]
        expected[walk[-1][2]] += 0.3 ** len(walk) * 0.5 ** (age / half_life)
    keys = {"beta": 0.3, "half_life": half_life, "directed": directed}
    assert mec.centrality(contacts, "temporal_katz", **keys) == pytest.approx(expected)


@seeds
@both_directions
@pytest.mark.parametrize("direction", ["given", "reversed"])
def test_closeness_sums_over_the_fastest_paths(seed, directed, direction):
    contacts, listed, expected = small(seed, directed)
    fastest = defaultdict(lambda: math.inf)
    for walk in walks(listed):
        ends = walk[0][1], walk[-1][2]
        fastest[ends] = min(fastest[ends], walk[-1][0] - walk[0][0] + 0.5)
    for (start, end), duration in fastest.items():
        expected[end if direction == "given" else start] += (start != end) / duration
    keys = {"step": 0.5, "directed": directed, "direction": direction}
    assert mec.centrality(contacts, "temporal_closeness", **keys) == pytest.approx(expected)


def test_closeness_is_the_same_in_shards():
    network = plain.network(plain.sequence(1, 150, 900, 60))
    shards = [temporal_closeness(network, shard=s) for s in (range(64), range(64, network.nodes))]
    assert np.array_equal(np.concatenate(shards), temporal_closeness(network))


@seeds
@pytest.mark.parametrize("beta", [0, 0.5])
def test_pagerank_is_the_expected_visits_of_its_walks(seed, beta):
    """A walk goes on with alpha, after letting each of its node's contacts pass with beta."""
    contacts = plain.sequence(seed, 5, 14, 10**6)
    listed = plain.distinct(contacts, True)
    visits = dict.fromkeys(plain.nodes_of(contacts), 0.0)
    for _, u, _ in listed:
        visits[u] += 1

    def passed(node, after, until):
        return sum(u == node and after < time < until for time, u, _ in listed)

    for walk in walks(listed):
        waits = [passed(b[1], a[0], b[0]) for a, b in pairwise(walk)]
        stays = sum(  # the walk may have been started by an earlier contact of its first node
            beta ** (1 + passed(u, time, walk[0][0]))
            for time, u, _ in listed
            if u == walk[0][1] and time < walk[0][0]
        )
        chance = 0.85 ** len(walk) * (1 - beta) ** len(waits) * beta ** sum(waits)
        visits[walk[-1][2]] += (1 + stays) * chance
    expected = {node: count / sum(visits.values()) for node, count in visits.items()}
    ours = mec.centrality(contacts, "temporal_pagerank", beta=beta, directed=True)
    assert ours == pytest.approx(expected)


def test_simultaneous_contacts_share_the_walkers_and_form_no_chain():
    rows = [(1, "a", "b"), (2, "b", "c"), (2, "b", "d"), (2, "c", "e")]
    keys = {"alpha": 0.5, "beta": 0, "directed": True}
    scores = mec.centrality(plain.table(rows), "temporal_pagerank", **keys)
    visits = {"a": 0.5, "b": 1.25, "c": 0.5 + 0.3125, "d": 0.3125, "e": 0.25}
    assert scores == pytest.approx({u: count / 3.125 for u, count in visits.items()})


@seeds
@both_directions
def test_recent_contacts_counts_those_who_would_be_infected(seed, directed):
    contacts, listed, expected = small(seed, directed)
    weights = [0.5 ** ((listed[-1][0] - time) / 2) for time, _, _ in listed]
    escapes = defaultdict(lambda: 1.0)
    for (_, u, v), weight in zip(listed, weights, strict=True):
        escapes[u, v] *= 0.8 ** (weight / np.mean(weights))
    for (u, _), escape in escapes.items():
        expected[u] += 1 - escape
    keys = {"probability": 0.2, "half_life": 2, "directed": directed}
    assert mec.centrality(contacts, "recent_contacts", **keys) == pytest.approx(expected)


def test_recent_contacts_is_finite_where_most_links_have_no_contact():
    """A task on contacts tries it on the earlier ones, with all the links."""
    ends = np.arange(9), np.arange(1, 10)
    path = from_contacts(as_labels(range(10)), np.arange(9.0), *ends, directed=True, weighted=False)
    early = replace(path, contacts=path.contacts.only(path.contacts.times < 2))
    assert recent_contacts(early).tolist() == [1, 1] + [0] * 8


@pytest.fixture
def in_tglib(tmp_path):
    """The library, its graph, and our nodes in its order."""
    tglib = pytest.importorskip("pytglib")

    def load(contacts, directed):
        listed = plain.arcs(plain.distinct(contacts, directed), directed)
        (tmp_path / "a.tg").write_text("".join(f"{u} {v} {time}\n" for time, u, v in listed))
        nodes = list(dict.fromkeys(node for arc in listed for node in arc[1:]))
        return tglib, tglib.load_ordered_edge_list(str(tmp_path / "a.tg")), nodes

    return load


def test_katz_agrees_with_tglib_where_no_contacts_are_simultaneous(in_tglib):
    """TGLib lets those form chains, in the order of the rows."""
    contacts = plain.sequence(8, 90, 700, 10**8)
    tglib, graph, nodes = in_tglib(contacts, True)
    ours = mec.centrality(contacts, "temporal_katz", beta=0.1, directed=True)
    assert [ours[u] for u in nodes] == pytest.approx([*tglib.temporal_katz_centrality(graph, 0.1)])


@both_directions
def test_reversed_closeness_agrees_with_tglib(in_tglib, directed):
    contacts = plain.sequence(8, 90, 700, 150)
    tglib, graph, nodes = in_tglib(contacts, directed)
    ours = mec.centrality(contacts, "temporal_closeness", direction="reversed", directed=directed)
    theirs = tglib.temporal_closeness(graph, tglib.Distance_Type.Fastest)
    assert [ours[u] for u in nodes] == pytest.approx([*theirs])


@both_directions
@pytest.mark.parametrize("name", [*NAMES, "map_equation"])
def test_a_view_is_the_table_turned_and_no_unit_or_order_of_rows_matters(name, directed):
    contacts = plain.sequence(9, 20, 200, 60)

    def scores(table, directed=directed, **keys):
        return mec.centrality(table, name, flow="temporal", directed=directed, **keys)

    turned = contacts.rename(columns={"source": "target", "target": "source"})
    turned["time"] = 100 - turned["time"]
    assert scores(contacts, direction="reversed") == pytest.approx(scores(turned))
    assert scores(contacts, direction="reversed") != pytest.approx(scores(contacts))
    assert scores(contacts, direction="ignored") == scores(contacts, directed=False)
    assert scores(contacts[::-1]) == scores(contacts)
    factor = 8 if name == "temporal_closeness" else 1
    rescaled = scores(contacts.assign(time=8 * contacts["time"] + 1000))
    assert {u: factor * score for u, score in rescaled.items()} == pytest.approx(scores(contacts))


@pytest.mark.parametrize("name", NAMES)
def test_extreme_sequences_get_finite_scores_and_a_graph_is_refused(name):
    star = [(0, "hub", leaf) for leaf in "abcd"]
    for rows in ([(0, "hub", "hub")], star[:1], star, [(1e300, "hub", "a"), (-1e300, "hub", "b")]):
        scores = mec.centrality(plain.table(rows), name)
        assert np.isfinite([*scores.values()]).all()
        assert scores["hub"] == max(scores.values())
    with pytest.raises(mec.InputError, match="has no times"):
        mec.centrality(nx.path_graph(3), name)


def test_a_sum_of_walks_that_overflows_is_refused():
    chain = plain.table([(time, 0, 1) for time in range(2000)])
    with pytest.raises(mec.InputError, match="Lower beta"):
        mec.centrality(chain, "temporal_katz", beta=1)
    assert 0 < mec.centrality(chain, "temporal_katz")[0] < 10


@seeds
@both_directions
@pytest.mark.parametrize("max_wait", [None, 2, math.inf])
def test_the_flow_links_the_contacts_that_follow_one_another(seed, directed, max_wait):
    contacts = plain.sequence(seed, 7, 50, 20)
    listed = plain.arcs(plain.distinct(contacts, directed), directed)
    waits = [
        min((s - t for s, w, x in listed if w == v and s > t and x != u), default=None)
        for t, u, v in listed
    ]
    wait = max_wait or median(filter(None, waits))
    expected = Counter()
    for t, u, v in listed:
        onward = [x for s, w, x in listed if w == v and t < s <= t + wait]
        for x in onward:
            expected[(u, v), (v, x)] += 1 / len(onward)
    states = sorted({state for step in expected for state in step})
    flow = temporal(plain.network(contacts, None, directed), max_wait=max_wait)
    ours = {(states[int(a)], states[int(b)]): weight for a, b, weight in flow.links}
    assert ours == pytest.approx(expected)
    assert flow.physical.tolist() == [node for _, node in states]


def test_on_separate_journeys_the_temporal_flow_is_the_memory_flow(write):
    paths = [[*np.random.default_rng(seed).permutation(9)[:5].tolist()] for seed in range(40)]
    rows = [(100 * i + j, *path[j : j + 2]) for i, path in enumerate(paths) for j in range(4)]
    memory = {"like": "memory", "path": write("\n".join(" ".join(map(str, p)) for p in paths))}
    contacts, modules = plain.table(rows), [range(4), range(4, 9)]
    ours, expected = (
        mec.map_equation_centrality(contacts, flow=flow, partition=modules, directed=True)
        for flow in ({"like": "temporal", "max_wait": 1}, memory)
    )
    assert ours == pytest.approx(expected)


@both_directions
def test_static_rankings_see_the_summed_network(directed):
    contacts = plain.sequence(3, 12, 80)
    graph = nx.DiGraph() if directed else nx.Graph()
    for (u, v), count in Counter(row[1:] for row in plain.distinct(contacts, directed)).items():
        graph.add_edge(u, v, weight=count)
    for weight in (None, "weight"):
        ours = mec.centrality(contacts, "pagerank", weight=weight, directed=directed)
        assert ours == pytest.approx(nx.pagerank(graph, weight=weight, tol=1e-12))
