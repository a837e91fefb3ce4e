"""`choose` beside brute force, with and without each constraint."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from tests.optimisers.plain import activated
from tests.spreading.simulations import threshold_cascade
from tests.tasks import exact

KINDS = ["none", "candidates", "already", "costs", "candidates already costs"]
CASES = [(task, "nodes") for task in exact.TASKS if task != "target_set"]
CASES += [(task, "links") for task in exact.REMOVING]
every_constraint = pytest.mark.parametrize("kinds", KINDS)


@every_constraint
@pytest.mark.parametrize(("task", "remove"), CASES)
def test_it_keeps_the_constraints_and_is_within_2_percent_of_the_optimum(task, remove, kinds):
    ratios = []
    for seed in range(4):
        graph = exact.small_graph(task, seed, directed=seed >= 2)
        if remove == "links" and task not in exact.SAMPLED:
            graph = nx.gnm_random_graph(10, 13, seed, directed=seed >= 2)
        items = list(graph if remove == "nodes" else graph.edges)
        arguments, value = (
            exact.drawn_constraints(items, kinds, seed),
            exact.valuer(graph, task, remove),
        )
        answer = mec.choose(graph, task, remove=remove, **arguments, **exact.keys_of(task))
        allowed = list(exact.allowed_sets(items, **arguments))
        assert frozenset(answer.picks) in map(frozenset, allowed)
        assert len(set(answer.picks)) == len(answer.picks) == len(answer.table)
        already = arguments.get("already", [])
        ours, values = value([*already, *answer.picks]), [value([*already, *x]) for x in allowed]
        assert answer.value == pytest.approx(ours, rel=0.03 if task in exact.SAMPLED else 0)
        is_higher = task in exact.HIGHER_IS_BETTER
        ratios.append(max(values) / ours if is_higher else (ours + 1e-9) / (min(values) + 1e-9))
    assert np.mean(ratios) <= 1.02


@every_constraint
def test_a_target_set_is_within_2_percent_of_the_cheapest(kinds):
    ratios = []
    for seed in range(6):
        graph = nx.gnm_random_graph(11, 36 if seed % 2 else 20, seed, directed=bool(seed % 2))
        arguments = exact.drawn_constraints(list(graph), kinds, seed) | {
            "k": None,
            "max_cost": None,
        }
        costs, already = (
            arguments.get("costs") or dict.fromkeys(graph, 1),
            arguments.get("already", []),
        )
        whole = [
            picks
            for picks in exact.allowed_sets(list(graph), **arguments)
            if len(threshold_cascade(graph, [*already, *picks], 0.5)) == len(graph)
        ]
        if not whole:
            with pytest.raises(mec.InputError, match="would stay inactive"):
                mec.choose(graph, "target_set", **arguments)
            continue
        answer = mec.choose(graph, "target_set", **arguments)
        assert frozenset(answer.picks) in map(frozenset, whole)
        assert answer.value == len(graph)
        least = min(sum(map(costs.get, picks)) for picks in whole)
        ratios.append((sum(map(costs.get, answer.picks)) + 1e-9) / (least + 1e-9))
    assert len(ratios) >= 3
    assert np.mean(ratios) <= 1.02


def test_a_target_set_activates_all_with_the_few_rounds_of_a_large_network(monkeypatch):
    monkeypatch.setattr("mec_experiments.problems.threshold.target_set.LINKS_IN_ALL_ROUNDS", 1)
    monkeypatch.setattr("mec_experiments.problems.threshold.target_set.READS_TO_PRUNE", 1)
    graph = nx.barabasi_albert_graph(300, 3, seed=1)
    answer = mec.choose(graph, "target_set", threshold=0.5)
    assert len(activated(graph, answer.picks, 0.5)) == answer.value == 300
    assert len(answer.picks) < 60


def test_a_target_set_that_breaks_a_limit_gives_way_to_the_most_within_it():
    graph = nx.disjoint_union(nx.star_graph(5), nx.star_graph(2))
    answer = mec.choose(graph, "target_set", 1, threshold=1)
    assert (answer.picks, answer.value) == ([0], 6)


@pytest.mark.parametrize("task", ["influence", "sentinels", "activation", "critical_nodes"])
def test_a_cheap_pick_does_not_crowd_out_a_far_better_one(task):
    graph = nx.disjoint_union(nx.star_graph(30), nx.path_graph(2))
    keys = {"probability": 1} if task in exact.SAMPLED else {}
    costs = dict.fromkeys(graph, 11) | {0: 10, 31: 0.001}
    assert mec.choose(graph, task, costs=costs, max_cost=10, **keys).picks == [0]


def test_under_a_cap_the_answer_also_meets_a_baseline_that_minds_the_costs():
    """The largest hub takes all the money, which would buy the three others."""
    graph = nx.disjoint_union_all(nx.star_graph(leaves) for leaves in (9, 8, 8, 8))
    costs = dict.fromkeys(graph, 5) | {0: 3, 10: 1, 19: 1, 28: 1}
    lines = str(mec.choose(graph, "critical_nodes", costs=costs, max_cost=3)).splitlines()
    assert lines[2].endswith(
        "1 picked node for a cost of 3 in all: 108. These picks do more damage, by 63."
    )
    assert lines[3] == (
        "By degree and cost, with 3 picked nodes for a cost of 3 in all: 45. The result is the "
        "same."
    )


@pytest.mark.parametrize(
    ("task", "keys"),
    [("activation", {"threshold": 0.5}), ("activation", {}), ("immunisation", {"samples": 200})],
)
def test_a_search_with_hardly_any_steps_is_no_worse_than_degree_per_cost(task, keys):
    """On a million links, the default affords as few."""
    graph = nx.gnm_random_graph(2000, 12_000, seed=1)
    costs = dict(enumerate(np.random.default_rng(1).uniform(1, 3, 2000).tolist()))
    answer = mec.choose(graph, task, costs=costs, max_cost=200, effort=0.001, **keys)
    assert "By degree and cost" in str(answer)
    assert "worse" not in str(answer)
    assert "less damage" not in str(answer)


def test_where_the_count_is_limited_too_that_baseline_spends_the_money():
    """Leaves have most links per cost, but two picks can afford the two smaller hubs."""
    graph = nx.disjoint_union_all(nx.star_graph(leaves) for leaves in (9, 8, 8))
    costs = dict.fromkeys(graph, 0.01) | {0: 4, 10: 2, 19: 2}
    answer = mec.choose(graph, "critical_nodes", 2, costs=costs, max_cost=4)
    assert "By degree and cost, with 2 picked nodes for a cost of 4 in all: 45." in str(answer)


@pytest.mark.parametrize("remove", ["nodes", "links"])
@pytest.mark.parametrize("directed", [False, True])
def test_the_components_that_are_left_are_those_of_networkx(remove, directed):
    graph = nx.gnm_random_graph(40, 35, seed=1, directed=directed)
    items = list(graph if remove == "nodes" else graph.edges)
    answer = mec.choose(graph, "dismantling", 2, already=items[:2], remove=remove, effort=0.01)
    (graph.remove_nodes_from if remove == "nodes" else graph.remove_edges_from)(
        answer.picks + items[:2]
    )
    sizes = sorted(map(len, nx.connected_components(nx.Graph(graph))), reverse=True)
    listed = ", ".join(map(str, sizes[:5]))
    assert f"{len(sizes)} components. The five largest are of size {listed}." in str(answer)


def test_the_best_set_is_no_start_of_the_best_order():
    graph = nx.path_graph(11)
    assert mec.choose(graph, "dismantling", 1).picks == [5]
    assert sorted(mec.choose(graph, "dismantling", 2).picks) == [3, 7]


@pytest.mark.parametrize("task", ["dismantling", "critical_nodes"])
def test_a_cut_is_found_that_no_single_removal_hints_at(task):
    """Two halves of a grid are joined by a corridor that is three nodes wide."""
    graph = nx.grid_2d_graph(25, 10)
    graph.remove_nodes_from((x, y) for x in range(11, 14) for y in range(3, 10))
    half = (len(graph) - 3) // 2
    best = half if task == "dismantling" else half * (half - 1)
    assert mec.choose(graph, task, 3, effort=0.2).value == best
    best = half + 3 if task == "dismantling" else half * (half - 1) + 3 * half + 3
    assert mec.choose(graph, task, 3, remove="links", effort=0.2).value == pytest.approx(
        best, rel=0.02
    )


def test_costs_that_add_up_to_the_cap_on_paper_fit_and_free_picks_always_do():
    graph = nx.empty_graph(4)
    costs = {0: 0.1, 1: 0.2, 2: 0, 3: 5}
    assert sorted(mec.choose(graph, "activation", costs=costs, max_cost=0.3).picks) == [0, 1, 2]
    assert mec.choose(graph, "activation", costs=pd.Series(costs), max_cost=0).picks == [2]


@pytest.mark.parametrize("task", exact.TASKS)
@pytest.mark.parametrize(
    "graph",
    [nx.empty_graph(3), nx.path_graph(2), nx.complete_graph(4), nx.DiGraph([(0, 0), (0, 1)])],
)
def test_none_or_all_of_a_tiny_network_can_be_picked(task, graph):
    keys = exact.keys_of(task) | {"effort": 0.05}
    none, every = (mec.choose(graph, task, k, **keys) for k in (0, len(graph)))
    assert none.picks == []
    assert none.value == mec.evaluate(graph, task, [], **keys).value
    best = {"sentinels": 1}.get(task, len(graph) * (task in exact.HIGHER_IS_BETTER))
    assert every.value == best


def test_picks_are_the_graphs_own_nodes_and_links_whatever_their_order():
    graph = nx.path_graph([("b", 1), 2, "2", frozenset([0]), 0.5, "a"])
    assert mec.choose(graph, "critical_nodes", 1, candidates=["2", "a"]).picks == ["2"]
    answer = mec.choose(graph, "critical_nodes", 1, remove="links")
    assert answer.picks == [("2", frozenset([0]))]
    assert answer.table[["source", "target"]].values.tolist() == [["2", frozenset([0])]]
    turned = nx.Graph(reversed([*nx.karate_club_graph().edges(data=True)]))
    one, other = (mec.choose(g, "sentinels", 3).picks for g in (turned, nx.karate_club_graph()))
    assert one == other


def test_weights_and_thresholds_by_node_count():
    graph = nx.DiGraph([(0, 2, {"w": 9}), (1, 2, {"w": 1}), (1, 3, {"w": 1}), (0, 3, {"w": 9})])
    assert mec.choose(graph, "activation", 1, weight="w", threshold=0.6).picks == [0]
    thresholds = {0: 1, 1: 1, 2: 0.5, 3: 1}
    assert mec.evaluate(graph, "activation", [1], threshold=thresholds, weight=None).value == 2
    with pytest.raises(mec.InputError, match="critical_nodes has no weighted form"):
        mec.choose(graph, "critical_nodes", 1, weight="w")


LINE = nx.path_graph(4)
COSTS = dict.fromkeys(LINE, 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"task": "sentinel"}, "Did you mean 'sentinels'"),
        ({"k": None}, "needs a limit"),
        ({"k": 5}, "k 5 is more than the network's 4 nodes"),
        ({"k": 2, "candidates": [0, 1], "already": [1]}, "more than the 1 node that may be picked"),
        ({"candidates": []}, "No node is left to pick"),
        ({"candidates": [7]}, "candidates names nodes that the graph lacks: 7"),
        ({"already": ["0"]}, "already names nodes that the graph lacks: '0'"),
        ({"costs": COSTS | {1: -1}}, "not negative, which it is not for '1'"),
        ({"costs": COSTS | {1: "dear"}}, "costs has no number for '1'"),
        ({"costs": {0: 1}}, "costs has no number for '1', '2', '3'"),
        ({"costs": COSTS, "max_cost": 1}, "pays for nothing: the cheapest candidate costs 2"),
        ({"max_cost": 1}, "max_cost needs costs"),
        ({"remove": "links", "candidates": [(0, 2)]}, "names links that the network lacks"),
        ({"remove": "links", "already": [0]}, "must be pairs of nodes"),
        ({"task": "influence", "remove": "links"}, "not for influence"),
        ({"probability": 0.1}, "probability: unknown key"),
        ({"budget": 0.5}, "pass k or max_cost"),
    ],
)
def test_what_cannot_be_met_is_refused(arguments, message):
    with pytest.raises(mec.InputError, match=message):
        mec.choose(LINE, **{"task": "critical_nodes", "k": 1} | arguments)


@pytest.mark.parametrize(
    "call",
    [
        lambda column: mec.choose(LINE, "critical_nodes", 1, costs=column),
        lambda column: mec.evaluate(LINE, "activation", [0], threshold=column),
        lambda column: mec.target_set(LINE, threshold=column),
        lambda column: mec.threshold_curve(LINE, column),
        lambda column: mec.map_equation_centrality(LINE, partition=column),
    ],
)
def test_a_column_that_goes_by_row_numbers_is_refused(call):
    table = pd.DataFrame({"id": [3, 2, 1, 0], "value": [0.2, 0.2, 0.9, 0.9]})
    with pytest.raises(mec.InputError, match="index only counts the rows"):
        call(table["value"])
    with warnings.catch_warnings(action="error"):
        call(table.sort_values("id").set_index("id")["value"])
        call(pd.Series(table["value"].to_dict()))


@pytest.mark.parametrize(
    ("graph", "arguments", "message"),
    [
        (LINE, {"already": [1]}, "pass .*already, .*picks"),
        (LINE, {"costs": COSTS}, "costs is for choose"),
        (nx.path_graph("012"), {}, "Its nodes are text, as in '0'"),
    ],
)
def test_evaluate_says_what_to_pass_instead(graph, arguments, message):
    with pytest.raises(mec.InputError, match=message):
        mec.evaluate(graph, "critical_nodes", [0], **arguments)


def test_a_removal_that_would_raise_the_mean_outbreak_is_left_out_and_that_is_said():
    graph = nx.disjoint_union(nx.complete_graph(5), nx.empty_graph(1))
    answer = mec.choose(graph, "immunisation", 2, candidates=[0, 5], probability=1)
    assert (answer.picks, answer.value) == ([0], (4 * 4 + 1) / 5)
    assert "More picks are allowed, but none was found to improve on that." in str(answer)


def test_where_outbreaks_are_large_cheap_sentinels_do_not_crowd_out_the_one_that_matters():
    """Half of the nodes form a star. Many of the others, in pairs, are cheap to watch."""
    graph = nx.disjoint_union(nx.star_graph(1000), nx.Graph((u, u + 1) for u in range(0, 1000, 2)))
    costs = {0: 90} | dict.fromkeys(range(1001, 2001), 1)
    keys = {"probability": 0.9, "samples": 1000, "effort": 0.3}
    answer = mec.choose(
        graph, "sentinels", candidates=costs.keys(), costs=costs, max_cost=100, **keys
    )
    assert 0 in answer.picks
