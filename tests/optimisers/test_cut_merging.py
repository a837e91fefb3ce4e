import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.fragmentation.cuts.merging import merged_to_fit
from mec_experiments.problems.fragmentation.cuts.search import _problem, _run_from


def merged(network, constraints, items):
    """What is left of a cut that is given by its nodes, or by its links' places."""
    problem = _problem(network, constraints, constraints.most)
    is_out = np.zeros(len(problem.masses), dtype=bool)
    is_out[problem.first_item + np.array(items)] = True
    is_out &= np.isfinite(problem.prices)
    problem = _run_from(problem, is_out, 2, np.random.default_rng(0)).problem
    return np.flatnonzero(merged_to_fit(problem, is_out)[problem.first_item :])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("on_links", [False, True])
@pytest.mark.parametrize(
    "graph",
    [nx.star_graph(30), nx.path_graph(40), nx.complete_graph(12), nx.gnm_random_graph(60, 90, 1)],
    ids=["star", "path", "clique", "random"],
)
def test_a_merged_cut_is_a_part_of_the_cut_that_keeps_both_limits(graph, on_links):
    network, random = from_networkx(graph), np.random.default_rng(2)
    count = network.links if on_links else network.nodes
    for size in random.integers(1, count + 1, 20):
        costs = random.choice([0, 1e-9, 1, 2.5, 1e9], count)
        most, cap = int(random.integers(1, 10)), random.choice([0, 3, 2e9, np.inf])
        constraints = Constraints(most, costs=costs, max_cost=cap, on_links=on_links)
        items = random.choice(count, size, replace=False)
        left = merged(network, constraints, items)
        assert set(left) <= set(items)
        assert len(left) <= most
        assert costs[left].sum() <= cap * (1 + 1e-9)


def test_the_small_components_of_a_path_merge_and_the_large_ones_stay_apart():
    network = from_networkx(nx.path_graph(90))
    left = merged(network, Constraints(2), [2, 5, 29, 59, 85, 87])
    assert left.tolist() == [29, 59]


def test_a_border_of_several_links_goes_back_whole():
    network = from_networkx(nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 4)))
    sources, targets, _ = network.link_list()
    rows = np.sort([sources // 4, targets // 4], axis=0)
    below = {row: np.flatnonzero((rows[0] == row) & (rows[1] == row + 1)) for row in (1, 9, 16)}
    left = merged(network, Constraints(6, on_links=True), np.concatenate([*below.values()]))
    assert left.tolist() == below[9].tolist()


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize(("remove", "k"), [("links", 280), ("nodes", 200)])
def test_few_sweeps_on_a_grid_with_gaps_do_better_than_thirds(remove, k, seed):
    """Two straight cuts make thirds, and take about 240 links."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(150, 150))
    links = np.array(graph.edges)
    graph.remove_edges_from(links[np.random.default_rng(0).random(len(links)) < 0.2].tolist())
    answer = mec.choose(graph, "dismantling", k, remove=remove, effort=0.005, seed=seed)
    assert answer.value < len(graph) / 3
