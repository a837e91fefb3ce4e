import math
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.degree import degree
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.threshold.activation import cascade_greedy
from mec_experiments.problems.threshold.model import active_counts, needs
from mec_experiments.problems.threshold.search.trial_cascades import arcs_of, losses
from tests.graphs import awkward, awkward_graphs, both_directions, with_and_without_weights
from tests.spreading.simulations import threshold_cascade


def picks(graph, **options):
    scores = cascade_greedy(from_networkx(graph), seed=1, **options)
    return np.argsort(-scores)[: np.count_nonzero(scores)].tolist()


def slow_gains(graph, seeds, threshold, bias):
    """What each inactive node would achieve as the next seed, with every cascade run afresh."""
    before = threshold_cascade(graph, seeds, threshold)
    inward = graph.pred if graph.is_directed() else graph.adj

    def lacking(v, active):
        return math.ceil(threshold * len(inward[v])) - len(active & set(inward[v]))

    def gain(u):
        after = threshold_cascade(graph, [*seeds, u], threshold)
        # A node that lacks n neighbours and gets one is brought 1 / n of its way.
        met = [range(lacking(v, before), lacking(v, after), -1) for v in set(graph) - after]
        achieved = len(after - before) + sum(1 / n for steps in met for n in steps)
        return achieved * (1 + bias * (math.log(lacking(u, before)) if inward[u] else 1))

    return {u: gain(u) for u in set(graph) - before}


@awkward_graphs
@pytest.mark.parametrize("threshold", [0.25, 0.5, 0.75, 1.0])
def test_without_revisions_each_seed_has_the_largest_gain_under_one_bias(graph, threshold):
    seeds = picks(graph, threshold=threshold, revisions=0)

    def is_best(place, bias):
        gains = slow_gains(graph, seeds[:place], threshold, bias)
        return gains[seeds[place]] == pytest.approx(max(gains.values()))

    assert threshold_cascade(graph, seeds, threshold) == set(graph)
    assert any(all(is_best(place, bias) for place in range(len(seeds))) for bias in (0, 0.5, 1))


@both_directions
def test_on_tiny_networks_the_order_is_near_the_best_of_all_orders(directed):
    ratios = []
    for seed in range(20):
        graph = awkward(seed, directed, 12, 0.4)
        sets = (frozenset(own) for size in (1, 2, 3) for own in combinations(graph, size))
        reach = {own: len(threshold_cascade(graph, own, 0.5)) for own in sets}
        orders = [picks(graph, budget=0.25), *permutations(graph, 3)]
        ours, *others = (sum(reach[frozenset(own[:n])] for n in (1, 2, 3)) for own in orders)
        ratios.append(ours / max(others))
    assert min(ratios) >= 0.8
    assert np.mean(ratios) >= 0.97


@awkward_graphs
@with_and_without_weights
@pytest.mark.parametrize("threshold", [0.3, 0.5, 1.0])
def test_each_seed_is_inactive_when_picked_and_all_end_up_active(graph, weight, threshold):
    scores = cascade_greedy(from_networkx(graph, weight), threshold=threshold, seed=1)
    seeds = np.argsort(-scores)[: np.count_nonzero(scores)].tolist()
    for place, seed in enumerate(seeds):
        assert seed not in threshold_cascade(graph, seeds[:place], threshold, weight)
    assert threshold_cascade(graph, seeds, threshold, weight) == set(graph)


@awkward_graphs
@pytest.mark.parametrize("tolerance", [0, 2])
def test_pruning_equals_leaving_out_one_seed_after_another(graph, tolerance):
    network, seeds = from_networkx(graph), np.random.default_rng(1).permutation(len(graph))[:11]
    kept = set(seeds.tolist())
    for seed in seeds.tolist():
        both = [len(threshold_cascade(graph, own, 0.5)) for own in (kept, kept - {seed})]
        if both[0] - both[1] <= tolerance:
            kept.remove(seed)
    arcs = arcs_of(network)
    lost, _ = losses(arcs, needs(network, np.full(len(graph), 0.5)), seeds, tolerance, np.inf, None)
    ours = lost > tolerance
    assert set(seeds[ours].tolist()) == kept


def test_revisions_improve_on_the_greedy_start_which_beats_degree():
    network = from_networkx(nx.random_geometric_graph(500, 0.09, seed=3))

    def area(scores):
        return active_counts(network, np.argsort(-scores)[:100], np.full(500, 0.5)).sum()

    greedy = cascade_greedy(network, revisions=0, seed=1)
    assert area(cascade_greedy(network, seed=1)) > area(greedy) > area(degree(network))


def test_threshold_zero_needs_no_seed():
    assert not cascade_greedy(from_networkx(nx.path_graph(5)), threshold=0, seed=1).any()
