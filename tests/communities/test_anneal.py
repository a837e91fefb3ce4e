"""Infomap judges every codelength here."""

from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mec_experiments as mec
from mec_experiments.communities.anneal import anneal, recombine
from mec_experiments.communities.annealing.level import contract, first_level
from mec_experiments.communities.annealing.moves import move, plogp
from mec_experiments.communities.codebooks import infomap_codebooks
from mec_experiments.communities.file import from_file
from mec_experiments.communities.flow import Flow
from mec_experiments.communities.infomap import infomap
from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.communities.walk import plain_walk
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.methods import Size
from tests.commands import sweep, table
from tests.graphs import PAPER, awkward, awkward_graphs, flow, mirrored

FLOWS = ["link_teleportation", "node_teleportation"]


def search(network, walk, rounds=6, seed=1):
    parts = anneal(network, walk, rounds=rounds, seed=seed)
    return recombine(network, walk, parts, rounds=rounds, seed=seed)


def judged(network, walk, modules):
    return infomap_codebooks(network, walk, Partition(number_modules(modules))).codelength


def measured_flow(network, seed):
    """Flows on links, and rates that do not balance them."""
    flows, rates = (
        np.random.default_rng(seed).random(n) for n in (len(network.targets), network.nodes)
    )
    links = np.column_stack((network.sources, network.targets, flows / flows.sum()))
    return Flow({"flow_model": "precomputed"}, links, rates=rates / rates.sum())


def some_flow(network, seed):
    if seed % 5 == 4:
        return measured_flow(network, seed)
    return flow(FLOWS[seed % 2], markov_time=[1, 0.5, 1, 2, 0.2, 1, 0.8][seed % 7])


@cache
def every_partition(nodes):
    """Rows of modules, each module as a bit mask of its nodes."""
    rows = [[]]
    for bit in (1 << node for node in range(nodes)):
        rows = [
            [*row[:i], (row[i] if i < len(row) else 0) | bit, *row[i + 1 :]]
            for row in rows
            for i in range(len(row) + 1)
        ]
    return np.array([row + [0] * (nodes - len(row)) for row in rows])


def enumerated(network, walk):
    """The shortest of all partitions, from a dense matrix of the flow between nodes."""
    own, masks = plain_walk(network, walk), every_partition(network.nodes)
    dense = np.outer(own.leaving, own.landing)
    dense[own.network.sources, own.network.targets] += own.flows
    inside = np.arange(2**network.nodes)[:, None] >> np.arange(network.nodes) & 1
    enter, exit_ = ((inside @ way * (1 - inside)).sum(axis=1) for way in (dense.T, dense))

    def h(x):
        return x * np.log2(np.maximum(x, 1e-300))

    terms = h(exit_ + inside @ own.rates) - h(enter) - h(exit_)
    best = masks[np.argmin(h(enter[masks].sum(axis=1)) + terms[masks].sum(axis=1))]
    return inside[best].argmax(axis=0)


def small_case(seed):
    generator = np.random.default_rng(seed)
    nodes, density = int(generator.integers(2, 11)), generator.uniform(0.1, 0.6)
    graph = nx.gnp_random_graph(max(nodes, 10 * (seed % 2)), density, seed, directed=seed % 3 == 0)
    graph.add_edges_from([(0, 1), *[(1, 1)] * (seed % 4 == 0)])
    for link in graph.edges:
        graph.edges[link]["weight"] = generator.lognormal(0, seed % 11 / 4)
    network = from_networkx(graph, "weight")
    return network, some_flow(network, seed)


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_on_up_to_ten_nodes_it_finds_the_optimum(first):
    for seed in range(first, first + 30):
        network, walk = small_case(seed)
        optimum = judged(network, walk, enumerated(network, walk))
        found = search(network, walk, seed=seed).modules
        assert judged(network, walk, found) == pytest.approx(optimum, abs=1e-9), seed


@given(
    seed=st.integers(0, 1000),
    directed=st.booleans(),
    steps=st.lists(st.tuples(st.floats(0, 0.5), st.sampled_from("mfc")), min_size=1, max_size=8),
)
def test_the_running_codelength_is_the_formulas_after_any_moves_and_contractions(
    seed, directed, steps
):
    network = from_networkx(awkward(seed, directed), "weight")
    walk, draw = some_flow(network, seed), np.random.default_rng(seed).integers
    own = plain_walk(network, walk)
    level, places = first_level(own), np.arange(network.nodes)
    modules = draw(6, size=network.nodes, dtype=np.int32)
    for heat, kind in steps:
        if kind == "c":
            groups = draw(len(modules), size=len(modules), dtype=np.int32)
            level = contract(level, groups)
            places, modules = groups[places], np.arange(len(level.nodes), dtype=np.int32)
        fences = draw(2, size=len(modules), dtype=np.int32)[modules] if kind == "f" else None
        running = move(level, modules, np.full(3, heat), seed, fences)
        running -= sum(rate * np.log2(rate) for rate in own.rates if rate)
        assert running == pytest.approx(judged(network, walk, modules[places]), abs=1e-10)


def test_the_quick_logarithm_is_exact_to_rounding():
    values = np.append(10 ** np.random.default_rng(0).uniform(-200, 3, 2000), [1, 0.5, 1 - 1e-16])
    errors = np.array([*map(plogp, values)]) / values - np.log2(values)
    assert np.abs(errors / np.maximum(1, np.abs(np.log2(values)))).max() < 1e-15
    assert abs(plogp(0.0)) == abs(plogp(-1e-17)) < 1e-290


@awkward_graphs
@pytest.mark.parametrize("name", FLOWS)
def test_it_reports_infomaps_score_and_is_no_longer_than_infomaps_best(graph, name):
    network, walk = from_networkx(graph, "weight"), flow(name)
    found = search(network, walk)
    assert found.cost == pytest.approx(judged(network, walk, found.modules), abs=1e-9)
    assert found.cost <= infomap(network, walk, trials=20, seed=1).cost + 1e-9


def test_more_rounds_never_give_a_longer_code():
    network = from_networkx(nx.random_regular_graph(3, 600, seed=2))
    costs = [search(network, flow(), rounds).cost for rounds in range(1, 11)]
    assert all(later <= earlier for earlier, later in pairwise(costs))
    assert costs[-1] < costs[0]


@pytest.mark.parametrize("seed", range(12))
def test_nodes_that_only_teleport_move_together_and_more_rounds_still_never_hurt(seed):
    graph = nx.gnm_random_graph(60, 50, seed=seed)
    network, walk = from_networkx(graph), flow(FLOWS[1])
    found = [search(network, walk, rounds, seed=42) for rounds in (1, 2, 3, 6)]
    assert all(later.cost <= earlier.cost for earlier, later in pairwise(found))
    for module in range(len(found[-1].sizes) + 1):
        moved = found[-1].modules.copy()
        moved[list(nx.isolates(graph))] = module
        assert found[-1].cost <= judged(network, walk, moved) + 1e-9


def test_shards_join_to_the_whole_run_which_follows_from_the_seed():
    network = from_networkx(nx.connected_watts_strogatz_graph(200, 6, 0.35, seed=2))
    shards = anneal.traits.shards.cut(Size(10**6, 10**7, False), rounds=14)
    parts = [anneal(network, flow(), rounds=14, seed=5, shard=shard) for shard in shards]
    joined, whole = anneal.traits.shards.merge(parts), anneal(network, flow(), rounds=14, seed=5)
    assert len(shards) > 1
    assert np.array_equal(joined.modules, whole.modules)
    assert np.array_equal(joined.costs, whole.costs)
    assert not np.array_equal(anneal(network, flow(), rounds=14, seed=6).modules, whole.modules)


def test_the_shortcuts_for_large_networks_find_planted_modules(monkeypatch):
    monkeypatch.setattr("mec_experiments.communities.annealing.search.MANY_ARCS", 0)
    network = from_networkx(nx.ring_of_cliques(6500, 8))
    assert np.array_equal(search(network, flow(), rounds=2).modules, np.arange(52_000) // 8)


def test_what_shares_no_flow_shares_no_module():
    graph = nx.disjoint_union_all([nx.complete_graph(4)] * 3 + [nx.empty_graph(3)])
    modules = mec.find_modules(graph, detector="anneal")
    groups = nx.utils.groups(modules).values()
    assert sorted(map(sorted, groups)) == sorted(map(sorted, nx.connected_components(graph)))


@pytest.mark.parametrize(
    "options",
    [
        {"regularized": True},
        {"variable_markov_time": True},
        {"flow_model": "rawdir"},
        {"flow_model": "directed", "teleportation_probability": 0},
    ],
)
def test_a_flow_that_it_cannot_take_is_refused_with_infomaps_name(options):
    with pytest.raises(InputError, match=r"cannot take .* Use the detector infomap"):
        search(from_networkx(nx.path_graph(4)), flow(**options))


@pytest.mark.parametrize("name", PAPER[:7])
@pytest.mark.parametrize("flow_name", FLOWS)
def test_it_is_no_longer_than_the_authors_best_of_1000(reference, name, flow_name):
    network, walk = mirrored(reference, name), flow(flow_name)
    place = {"path": str(reference / "published"), "network_name": name, "flow_name": flow_name}
    theirs = judged(network, walk, from_file(network, walk, **place).modules)
    assert judged(network, walk, search(network, walk, seed=42).modules) <= theirs + 1e-9


def test_a_long_run_in_a_sweep_is_sharded_and_recombined(tmp_path):
    graph = nx.karate_club_graph()
    assert len(anneal.traits.shards.cut(Size(34, 78, False), rounds=800)) == 2
    axes = "networks=karate", "flows=link_teleportation", "centralities=map_equation"
    sweep(tmp_path, *axes, "processes=[]", "detectors=anneal", "detectors.anneal.rounds=800")
    scores = table(tmp_path, "scores").set_index("node")["score"]
    ours = mec.map_equation_centrality(graph, detector="anneal", weight=None)
    assert [scores[str(node)] for node in graph] == pytest.approx([*ours.values()])
