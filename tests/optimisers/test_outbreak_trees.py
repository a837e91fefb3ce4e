from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.immunisation.outbreak_trees import trees_on_links
from mec_experiments.problems.immunisation.pruning import order_by_trees
from mec_experiments.problems.immunisation.task import Immunisation
from tests.graphs import awkward_graphs, both_directions
from tests.spreading.simulations import exact_outbreaks


def picks(graph, weight=None, **options):
    scores = Immunisation(**options).scores(from_networkx(graph, weight), seed=1)
    return np.argsort(-scores)[: np.count_nonzero(scores)].tolist()


@both_directions
@pytest.mark.parametrize("seed", range(3))
def test_on_a_tree_each_pick_saves_most_by_enumeration(directed, seed):
    graph = nx.gn_graph(10, seed=seed) if directed else nx.random_labeled_tree(10, seed=seed)

    def infections(removed):
        rest = graph.subgraph(set(graph) - set(removed)).copy()
        return exact_outbreaks(rest, [[u] for u in rest], 0.6).sum()

    network = from_networkx(graph)
    draw = trees_on_links(Immunisation(probability=0.6), network, on_links=False)
    order = order_by_trees(network, Constraints(2), draw, 1).tolist()
    for place in range(2):
        least = min(infections([*order[:place], u]) for u in set(graph) - set(order[:place]))
        assert infections(order[: place + 1]) <= 1.01 * least


@pytest.mark.parametrize("seed", range(4))
def test_where_every_link_transmits_it_is_no_worse_than_degree(seed):
    graph = nx.barabasi_albert_graph(40, 1, seed)
    graph.add_edges_from(nx.gnm_random_graph(40, 8, seed).edges)

    def pairs(removed):
        rest = graph.subgraph(set(graph) - set(removed))
        return sum(len(own) ** 2 for own in nx.connected_components(rest))

    least = sorted((degree for _, degree in graph.degree), reverse=True)[2]
    hubs = combinations([u for u, degree in graph.degree if degree >= least], 3)
    assert pairs(picks(graph, probability=1, budget=3 / 40)) <= max(map(pairs, hubs))


def test_it_follows_the_links_that_transmit_and_not_the_degree():
    graph = nx.disjoint_union(nx.star_graph(9), nx.path_graph(5))
    nx.set_edge_attributes(graph, {link: 1 if link[0] else 0.01 for link in graph.edges}, "p")
    assert picks(graph, "p", probability="weight", budget=0.1) in (
        [12, 10],
        [12, 11],
        [12, 13],
        [12, 14],
    )


@awkward_graphs
@pytest.mark.parametrize("probability", [0, 1])
def test_every_node_can_be_removed_once(graph, probability):
    assert sorted(picks(graph, probability=probability, budget=1, effort=0.001)) == list(graph)


def test_where_only_one_draw_is_affordable_it_still_makes_every_pick():
    """Removing the hubs of separate stars, largest first, makes any trees stale at once."""
    stars = [nx.star_graph(leaves) for leaves in (40, 20, 10, 5)]
    network = from_networkx(nx.disjoint_union_all(stars))
    draw = trees_on_links(Immunisation(probability=0.5, effort=0.1), network, on_links=False)
    order = order_by_trees(network, Constraints(4), draw, 1, most_draws=1)
    assert order.tolist() == [0, 41, 62, 73]
