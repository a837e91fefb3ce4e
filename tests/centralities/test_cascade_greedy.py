import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.cascade_greedy import cascade_greedy
from mec_experiments.centralities.degree import degree
from mec_experiments.centralities.trial_cascades import needed
from mec_experiments.networks.convert import from_networkx
from mec_experiments.spreading.linear_threshold import active_counts, needs
from tests.graphs import awkward_graphs, with_and_without_weights
from tests.spreading.simulations import threshold_cascade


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
    arcs = network.offsets, network.targets, network.arc_weights
    ours = needed(arcs, needs(network, np.full(len(graph), 0.5)), seeds, tolerance, 10**9)
    assert set(seeds[ours].tolist()) == kept


def test_revisions_improve_on_the_greedy_start_which_beats_degree():
    network = from_networkx(nx.random_geometric_graph(500, 0.09, seed=3))

    def area(scores):
        return active_counts(network, np.argsort(-scores)[:100], np.full(500, 0.5)).sum()

    greedy = cascade_greedy(network, revisions=0, seed=1)
    assert area(cascade_greedy(network, seed=1)) > area(greedy) > area(degree(network))


def test_threshold_zero_needs_no_seed():
    assert not cascade_greedy(from_networkx(nx.path_graph(5)), threshold=0, seed=1).any()
