"""The unit of the weights never matters, and a huge weight does not drown the others."""

from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.centralities.modularity_vitality import modularity_vitality
from mec_experiments.communities.codebooks import visit_rates
from mec_experiments.communities.quality import module_totals
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.problems.threshold.model import active_counts
from tests.graphs import awkward, both_directions, flow, groups, in_order, some_partition
from tests.spreading.simulations import threshold_cascade

FACTORS = [1e-305, 1e-170, 1e170, 1e300, 1e307]
any_unit = pytest.mark.parametrize("factor", FACTORS)
any_huge_weight = pytest.mark.parametrize("huge", [1e9, 1e12, 1e15, 1e18, 1e100])
both_flows = pytest.mark.parametrize("walk", ["link_teleportation", "node_teleportation"])


def reweighted(graph, change):
    graph = graph.copy()
    for *_, link in graph.edges(data=True):
        link["weight"] = change(link["weight"])
    return graph


def scaled(graph, factor):
    return reweighted(graph, lambda weight: weight * factor)


def with_huge(graph, huge, links=((0, 1),)):
    graph = graph.copy()
    graph.add_weighted_edges_from((u, v, huge * (1 + i / 7)) for i, (u, v) in enumerate(links))
    return graph


def exact_modularity(graph, module, without=None):
    arcs = [(u, v, Fraction(w)) for u, v, w in graph.edges(data="weight") if without not in (u, v)]
    arcs += [] if graph.is_directed() else [(v, u, w) for u, v, w in arcs]
    total, leaving, entering = sum(w for *_, w in arcs), Counter(), Counter()
    for u, v, w in arcs:
        leaving[module[u]] += w / total
        entering[module[v]] += w / total
    inside = sum(w / total for u, v, w in arcs if module[u] == module[v])
    return inside - sum(leaving[m] * entering[m] for m in leaving)


@both_directions
@any_huge_weight
@pytest.mark.parametrize("shape", ["inside", "between", "loop", "two", "triangle", "hub", "mixed"])
def test_vitality_is_exact_to_each_nodes_share_beside_huge_weights(directed, huge, shape):
    graph = awkward(2, directed)
    partition = some_partition(graph)
    (a, b, c, d, *_), (x, y, *_) = map(sorted, groups(partition)[:2])
    links = {
        "inside": [(a, b)],
        "between": [(a, x)],
        "loop": [(a, a)],
        "two": [(a, b), (c, d)],
        "triangle": [(a, b), (b, x), (x, a)],
        "hub": [(a, v) for v in range(20) if v != a],
        "mixed": [(a, b), (x, y), (c, y)],
    }
    graph = with_huge(graph, huge, links[shape])
    whole = exact_modularity(graph, partition.modules)
    exact = [float(whole - exact_modularity(graph, partition.modules, u)) for u in sorted(graph)]
    network = from_networkx(graph, "weight")
    ours = modularity_vitality(network, partition, signed=True)
    shares = np.array(in_order(dict(graph.degree(weight="weight")))) / graph.size("weight")
    assert (np.abs(ours - exact) <= 1e-14 * shares).all()
    assert module_totals(network, partition.modules).modularity == pytest.approx(whole, abs=1e-15)


@any_huge_weight
def test_vitality_on_karate_with_a_huge_weight_is_networkxs(huge):
    graph = with_huge(nx.karate_club_graph(), huge)
    clubs = list(nx.utils.groups(dict(graph.nodes(data="club"))).values())
    ours = mec.modularity_vitality(graph, partition=clubs, weight="weight", signed=True)
    for u in graph:
        rest = nx.community.modularity(graph.subgraph(set(graph) - {u}), [c - {u} for c in clubs])
        assert ours[u] == pytest.approx(nx.community.modularity(graph, clubs) - rest, abs=1e-13)


@both_directions
@any_unit
@both_flows
@pytest.mark.parametrize(
    "name", ["map_equation", "map_equation_greedy", "modularity_vitality", "pagerank"]
)
def test_scores_are_the_same_in_any_unit(directed, factor, walk, name):
    graph = awkward(5, directed)
    options = {"partition": groups(some_partition(graph)), "weight": "weight", "flow": walk}
    expected = mec.centrality(graph, name, **options)
    assert mec.centrality(scaled(graph, factor), name, **options) == pytest.approx(expected, 1e-9)


@both_directions
@any_unit
def test_modularity_and_strength_in_any_unit(directed, factor):
    graph = awkward(5, directed)
    partition, network = some_partition(graph), from_networkx(scaled(graph, factor), "weight")
    expected = nx.community.modularity(graph, groups(partition))
    assert module_totals(network, partition.modules).modularity == pytest.approx(expected)
    factor = min(factor, 1e305)
    strengths = {u: k / 23 * factor for u, k in graph.degree(weight="weight")}
    ours = mec.degree_centrality(scaled(graph, factor), weight="weight")
    assert ours == pytest.approx(strengths, rel=1e-12, abs=0)


@both_directions
@any_unit
@pytest.mark.parametrize("detector", ["infomap", "louvain", "leiden"])
def test_detectors_find_modules_that_only_weights_show_in_any_unit(directed, factor, detector):
    graph = nx.complete_graph(18, nx.DiGraph if directed else nx.Graph)
    for u, v, link in graph.edges(data=True):
        link["weight"] = factor * (4 if u // 6 == v // 6 else 0.1)
    found = mec.find_modules(graph, detector=detector, weight="weight")
    assert found == {u: 1 + u // 6 for u in graph}


@any_huge_weight
@pytest.mark.parametrize("detector", ["infomap", "louvain", "leiden"])
def test_detectors_keep_the_ends_of_each_huge_link_together(huge, detector):
    graph = with_huge(nx.karate_club_graph(), huge, [(0, 1), (32, 33)])
    module = mec.find_modules(graph, detector=detector, weight="weight")
    assert module[0] == module[1] != module[32] == module[33]


@both_directions
@any_huge_weight
def test_flows_beside_a_huge_weight(directed, huge):
    graph = with_huge(awkward(1, directed), huge)
    network = from_networkx(graph, "weight")
    expected = in_order(nx.pagerank(graph, tol=1e-15, max_iter=1000))
    assert visit_rates(network, flow("node_teleportation")) == pytest.approx(expected, 1e-10)
    assert in_order(mec.centrality(graph, "pagerank", weight="weight")) == pytest.approx(expected)
    if not directed:
        strengths = nx.to_numpy_array(graph, sorted(graph)).sum(axis=1)
        assert visit_rates(network, flow()) == pytest.approx(strengths / strengths.sum(), 1e-10, 0)


@both_directions
@any_huge_weight
@pytest.mark.parametrize("name", ["map_equation", "map_equation_greedy"])
def test_a_node_with_nearly_all_flow_of_its_module_keeps_its_bits(directed, huge, name):
    graph = with_huge(nx.karate_club_graph(), huge, [(0, 31)])
    graph = graph.to_directed() if directed else graph
    clubs = list(nx.utils.groups(dict(graph.nodes(data="club"))).values())
    rates = visit_rates(from_networkx(graph, "weight"), flow())
    left = sum(rates[u] for u in clubs[0] - {0})
    ours = mec.centrality(graph, name, partition=clubs, weight="weight")
    assert ours[0] == pytest.approx(left * np.log2(1 + rates[0] / left), rel=1e-9, abs=0)


@both_directions
@pytest.mark.parametrize("threshold", [0.25, 0.5, 1.0])
@pytest.mark.parametrize("huge", [None, 1e9, 1e15, 1e100])
def test_cascades_are_exact_in_any_unit_and_beside_a_huge_weight(directed, threshold, huge):
    graph = awkward(1, directed)
    graph = with_huge(graph, huge) if huge else graph
    exact, seeds = reweighted(graph, Fraction), np.arange(24)
    expected = [len(threshold_cascade(exact, range(n + 1), threshold, "weight")) for n in seeds]
    for factor in [1] if huge else FACTORS:
        network = from_networkx(scaled(graph, factor), "weight")
        assert active_counts(network, seeds, np.full(24, threshold)).tolist() == expected
        options = {"weight": "weight", "threshold": threshold}
        scores = mec.centrality(scaled(graph, factor), "cascade_greedy", **options)
        picked = [u for u in graph if scores[u]]
        assert threshold_cascade(exact, picked, threshold, "weight") == set(graph)


def test_a_strength_beyond_a_float_is_refused():
    with pytest.raises(InputError, match="Scale them down"):
        mec.degree_centrality(scaled(nx.karate_club_graph(), 1e307), weight="weight")


@pytest.mark.parametrize("weight", ["1e-300", "1e300"])
def test_files_may_have_any_unit(write, weight):
    graph = mec.read_network(write(f"source,target,weight\na,b,{weight}\n"), weighted=True)
    assert graph["a"]["b"]["weight"] == float(weight)


@pytest.mark.parametrize("rows", ["a,b,1e-320", "a,b,1e308\nb,c,1e308", "a,b,1e308\na,b,1e308"])
def test_weights_beyond_a_float_are_refused(write, rows):
    with pytest.raises(InputError, match="add up to"):
        mec.read_network(write(f"source,target,weight\n{rows}\n"), weighted=True)
