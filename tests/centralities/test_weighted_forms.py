"""The weighted forms, against networkx, igraph and slow versions of their definitions."""

import math
from collections import Counter
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry, choices
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import own_seed, tie_order, tiers_of
from tests.graphs import awkward, awkward_graphs, both_directions, groups, in_order, some_partition

ON_REQUEST = [
    name
    for name in choices("centralities")
    if name != "file" and "weighted" in builtin_entry("centralities", name).arguments
]
BY_PATHS = {"closeness": nx.closeness_centrality, "harmonic": nx.harmonic_centrality}


def weighted(graph, name, **keys):
    return mec.centrality(graph, name, weight="weight", weighted=True, **keys)


def reweighted(graph, change):
    graph = graph.copy()
    for *_, link in graph.edges(data=True):
        link["weight"] = change(link["weight"])
    return graph


def without_loops(graph):
    graph = graph.copy()
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def strength(graph, node):
    return sum(link["weight"] for link in graph[node].values())


@awkward_graphs
@pytest.mark.parametrize("name", BY_PATHS)
def test_distances_are_networkxs(graph, name):
    by_length = mec.centrality(graph, name, weight="weight", weight_is="length")
    assert by_length == pytest.approx(BY_PATHS[name](graph, distance="weight"))
    by_strength = mec.centrality(graph, name, weight="weight", weight_is="strength")
    inverted = reweighted(graph, lambda weight: 1 / weight)
    assert by_strength == pytest.approx(BY_PATHS[name](inverted, distance="weight"))
    assert weighted(graph, name) == by_strength


@both_directions
def test_harmonic_centrality_is_igraphs_on_a_larger_graph(directed):
    graph = awkward(1, directed, 300, 0.01)
    theirs = igraph.Graph.from_networkx(graph).harmonic_centrality(
        mode="in", weights="weight", normalized=False
    )
    ours = mec.centrality(graph, "harmonic", weight="weight", weight_is="length")
    assert in_order(ours) == pytest.approx(theirs)


def test_sampled_distances_are_right_on_average():
    graph, keys = awkward(1, True), {"weight": "weight", "weight_is": "length"}
    runs = [
        mec.centrality(graph, "harmonic", sources=12, sources_seed=s, **keys) for s in range(200)
    ]
    exact = in_order(nx.harmonic_centrality(graph, distance="weight"))
    assert np.mean([*map(in_order, runs)], axis=0) == pytest.approx(exact, rel=0.1)


@pytest.mark.parametrize("name", BY_PATHS)
def test_lengths_follow_the_rules_of_betweenness(name):
    graph = nx.MultiGraph([(0, 1, {"weight": 0.25}), (0, 1, {"weight": 8})])
    assert mec.centrality(graph, name, weight="weight", weight_is="length") == {0: 4, 1: 4}
    with pytest.raises(InputError, match="has no weights"):
        mec.centrality(nx.path_graph(3), name, weight_is="length")
    for weight, message in ((0, "Lengths must be above 0"), (1e308, "Scale them")):
        graph.add_edge(1, 2, key=0, weight=weight)
        with pytest.raises(InputError, match=message):
            mec.centrality(graph, name, weight="weight", weight_is="length")


def s_cores(graph):
    """The largest s for which a node is left once all of strength under s are pruned. Exact."""
    rest, cores = without_loops(reweighted(graph, Fraction)), {}
    while rest:
        level = min(total for _, total in rest.degree(weight="weight"))
        while weak := [node for node, total in rest.degree(weight="weight") if total <= level]:
            cores |= dict.fromkeys(weak, float(level))
            rest.remove_nodes_from(weak)
    return cores


@awkward_graphs
@pytest.mark.parametrize("decades", [0, 1, 40])
def test_s_cores_follow_their_definition_however_far_weights_lie_apart(graph, decades):
    generator = np.random.default_rng(1)
    graph = reweighted(graph, lambda weight: weight * 10 ** generator.uniform(-decades, decades))
    assert weighted(graph, "k_core") == pytest.approx(s_cores(graph), rel=1e-12, abs=0)


def h_operator(graph, values):
    """The largest h for which the links to nodes with a value of h or more weigh h or more."""
    found = {}
    for u in graph:

        def weight_from(h, u=u):
            return sum(link["weight"] for v, link in graph[u].items() if values[v] >= h)

        bounds = [values[v] for v in graph[u]]
        candidates = [0, *bounds, *map(weight_from, bounds)]
        found[u] = max(h for h in candidates if weight_from(h) >= h)
    return found


@awkward_graphs
def test_the_h_index_follows_its_definition(graph):
    simple = without_loops(graph)
    expected = h_operator(simple, {node: strength(simple, node) for node in simple})
    assert weighted(graph, "h_index") == expected


@pytest.mark.parametrize("seed", range(4))
def test_repeating_the_h_index_leads_to_the_s_core(seed):
    graph = without_loops(awkward(seed, False))
    values = weighted(graph, "h_index")
    while (following := h_operator(graph, values)) != values:
        values = following
    assert values == weighted(graph, "k_core")


@awkward_graphs
@pytest.mark.parametrize("unit", [1, 0.125, 64])
def test_each_node_that_weighted_vote_rank_elects_has_the_highest_score(graph, unit):
    graph = reweighted(graph, lambda weight: weight * unit)
    scores, graph = weighted(graph, "vote_rank"), without_loops(reweighted(graph, Fraction))
    loss = len(graph) / sum(strength(graph, node) for node in graph)
    ability, left = dict.fromkeys(graph, 1), set(graph)

    def score(u):
        votes = sum(ability[v] * link["weight"] for v, link in graph[u].items())
        return math.sqrt(len(graph[u]) * votes)

    for elected in sorted(filter(scores.get, graph), key=scores.get, reverse=True):
        assert 0 < score(elected) == pytest.approx(max(map(score, left)), rel=1e-12)
        left.remove(elected)
        ability[elected] = 0
        for voter in graph[elected]:
            ability[voter] = max(0, ability[voter] - loss)
    assert not any(map(score, left))


def test_weighted_vote_rank_breaks_ties_as_the_others_do():
    graph = nx.cycle_graph(9)
    scores, network = weighted(graph, "vote_rank"), from_networkx(graph)
    assert max(scores, key=scores.get) == tie_order(network, own_seed(network, 42)).argmin()


def by_definition(graph, modules):
    """Each module-based measure, with every neighbour counted by its link's weight."""
    module = {node: index for index, members in enumerate(modules) for node in members}
    into = {u: Counter() for u in graph}
    for u in graph:
        for v, link in graph[u].items():
            into[u][module[v]] += link["weight"]
    total = {u: into[u].total() for u in graph}
    inside = {u: into[u][module[u]] for u in graph}
    outside = {u: total[u] - inside[u] for u in graph}

    def over(part, whole):
        return part / whole if whole else 0

    def mediator(u, parts):
        entropy = -sum(part / total[u] * math.log2(part / total[u]) for part in parts if part)
        return entropy * total[u] / sum(total.values())

    for u in graph:
        own = modules[module[u]]
        mean_mixing = np.mean([over(outside[v], total[v]) for v in own])
        mixing = over(sum(outside[v] for v in own), sum(total[v] for v in own))
        bridge = max(inside[v] for v in own) * over(outside[u], max(outside[v] for v in own))
        others = len(into[u].keys() - {module[u]})
        yield {
            "community_hub_bridge": len(own) * inside[u] + others * outside[u],
            "community_based": sum(len(modules[m]) * w for m, w in into[u].items()) / len(graph),
            "participation": bool(total[u]) - sum((w / total[u]) ** 2 for w in into[u].values()),
            "comm": (1 + mean_mixing) * inside[u] + (1 - mean_mixing) * bridge**2,
            "community_mediator": mediator(u, (inside[u], outside[u])),
            "community_mediator entropy modules": mediator(u, into[u].values()),
            "modular_centrality": (1 - mixing) * inside[u] + mixing * outside[u],
            "modular_centrality combination modulus": math.hypot(inside[u], outside[u]),
        }


@awkward_graphs
def test_module_based_counts_become_sums_of_weights(graph):
    modules = groups(some_partition(graph))
    rows = list(by_definition(graph, modules))
    for measure in rows[0]:
        name, *key = measure.split()
        ours = weighted(graph, name, partition=modules, **dict([key] if key else []))
        assert [*ours.values()] == pytest.approx([row[measure] for row in rows]), measure


@awkward_graphs
def test_the_community_k_shell_mixes_two_s_cores(graph):
    partition = some_partition(graph)
    within, between = graph.copy(), graph.copy()
    for u, v in graph.edges:
        (between if partition.modules[u] == partition.modules[v] else within).remove_edge(u, v)
    inner, outer = s_cores(within), s_cores(between)
    ours = weighted(graph, "community_k_shell", partition=groups(partition), alpha=0.3)
    assert ours == pytest.approx({u: 0.3 * inner[u] + 0.7 * outer[u] for u in graph})


@awkward_graphs
@pytest.mark.parametrize("transmission", ["contacts", "strength", "weight", "weighted_cascade"])
def test_non_backtracking_multiplies_the_chances_along_each_walk(graph, transmission):
    graph = reweighted(graph, lambda weight: weight / 5)
    arcs, mean = graph.to_directed(), graph.size("weight") / graph.size()

    def chance(u, v):
        weight = arcs[u][v]["weight"]
        return {
            "contacts": 1 - 0.7**weight,
            "strength": 1 - 0.7 ** (weight / mean),
            "weight": weight,
            "weighted_cascade": weight / arcs.in_degree(v, "weight"),
        }[transmission]

    def walks(before, u, steps):
        onward = [v for v in arcs[u] if v not in (before, u)] if steps else []
        return sum(chance(u, v) * (1 + walks(u, v, steps - 1)) for v in onward)

    keys = {"probability": 0.3} if transmission in ("contacts", "strength") else {}
    keys |= {"weight": "weight", "transmission": transmission, "steps": 3}
    ours = mec.centrality(graph, "non_backtracking", **keys)
    assert ours == pytest.approx({u: walks(None, u, 3) for u in graph})


@pytest.mark.parametrize("name", ["non_backtracking", "influence_greedy"])
def test_a_yardstick_may_cap_a_threshold_that_is_above_1(name):
    graph = nx.path_graph(5)
    with pytest.raises(InputError, match="above 1"):
        mec.centrality(graph, name)
    assert mec.centrality(graph, name, capped=True) == mec.centrality(graph, name, probability=1.0)


@both_directions
@pytest.mark.parametrize("name", ON_REQUEST)
def test_without_weights_the_key_changes_nothing(name, directed):
    graph = awkward(5, directed, 40)
    keys = {"partition": groups(some_partition(graph))}
    plain = mec.centrality(graph, name, weight=None, **keys)
    asked = mec.centrality(graph, name, weight=None, weighted=True, **keys)
    assert asked == pytest.approx(plain, rel=1e-15)
    if name != "vote_rank":  # its weighted form also multiplies by degree
        assert weighted(reweighted(graph, lambda _: 1), name, **keys) == pytest.approx(plain)


@both_directions
@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
@pytest.mark.parametrize("name", sorted({*ON_REQUEST} - {"comm", "vote_rank"}))
def test_the_unit_of_the_weights_changes_no_order(name, factor, directed):
    graph = awkward(5, directed, 40)
    scaled = reweighted(graph, lambda weight: weight * factor)
    one, other = (
        tiers_of(np.array(in_order(weighted(g, name, partition=groups(some_partition(graph))))))
        for g in (graph, scaled)
    )
    assert one.tolist() == other.tolist()
