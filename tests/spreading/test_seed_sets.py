"""The independent cascade and immunisation."""

import random

import networkx as nx
import numpy as np
import pytest

from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.cascade.model import judge_cascade
from mec_experiments.problems.immunisation.process import judge_removal
from tests.graphs import awkward_graphs
from tests.spreading.simulations import exact_outbreaks, outbreak, tiny


def judged(judge, graph, sizes, **options):
    """The order of nodes, and the curves and their errors in numbers of nodes."""
    network = from_networkx(graph)
    ranking = rank(network, np.zeros(len(graph)), seed=len(graph.edges))
    fractions = [size / len(graph) for size in sizes]
    result = judge(network, ranking, fractions=fractions, **({"seed": 1} | options))
    values, errors = result.estimates[:, 0], result["outbreak"].stderr
    return ranking.order.tolist(), values * len(graph), errors * len(graph)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("probability", [0, 0.1, 0.5, 1])
def test_both_equal_exact_enumeration(directed, probability):
    graph, sizes = tiny(directed), [1, 2, 2, 3, 5]
    options = {"samples": 40_000, "p": probability}
    order, values, errors = judged(judge_cascade, graph, sizes, **options)
    exact = exact_outbreaks(graph, [order[:size] for size in sizes], probability)
    assert (np.abs(values[0] - exact) <= 4 * errors + 1e-9).all()
    order, values, errors = judged(judge_removal, graph, sizes, **options)
    rests = [graph.subgraph(order[size:]).copy() for size in sizes]
    exact = [exact_outbreaks(rest, [[u] for u in rest], probability).mean() for rest in rests]
    assert errors.max() < 0.01
    assert (np.abs(values[0] - exact) <= 4 * errors + 1e-9).all()


@awkward_graphs
def test_both_equal_a_step_by_step_simulation(graph):
    generator, sizes, options = random.Random(1), [1, 3, 8], {"samples": 20_000, "p": 0.4}
    order, cascades, _ = judged(judge_cascade, graph, sizes, **options)
    _, removals, _ = judged(judge_removal, graph, sizes, **options)
    for index, size in enumerate(sizes):
        rest = graph.subgraph(order[size:]).copy()
        seeded = [outbreak(graph, order[:size], 0.4, generator) for _ in range(2000)]
        immune = [
            outbreak(rest, [generator.choice(order[size:])], 0.4, generator) for _ in range(2000)
        ]
        for ours, simulated in ((cascades, seeded), (removals, immune)):
            error = np.std(simulated) * (1 / 2000 + 1 / 20_000) ** 0.5
            assert ours[0, index] == pytest.approx(np.mean(simulated), abs=4 * error + 1e-9)
        largest = max(map(len, nx.connected_components(rest.to_undirected())))
        assert removals[1, index] == pytest.approx(largest)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("judge", [judge_cascade, judge_removal])
def test_standard_errors_match_the_spread_between_seeds(directed, judge):
    options = {"samples": 100, "p": 0.5}
    runs = [judged(judge, tiny(directed), [1], **options, seed=seed) for seed in range(300)]
    spread = np.std([values[0, 0] for _, values, _ in runs])
    assert np.mean([errors[0] for *_, errors in runs]) == pytest.approx(spread, rel=0.15, abs=1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_removing_every_node_leaves_nothing(directed):
    _, values, _ = judged(judge_removal, tiny(directed), [7], samples=10, p=0.5)
    assert values.tolist() == [[0], [0]]


def test_a_directed_outbreak_is_never_under_one_node_and_exactly_one_without_links():
    network = from_networkx(nx.DiGraph((0, leaf) for leaf in range(1, 100)))
    options = {"samples": 50, "fractions": [0.1, 0.2], "seed": 1}
    hub_first, hub_last = (
        100
        * judge_removal(network, rank(network, scores, seed=1), 0.01, **options)["outbreak"].value
        for scores in (network.degrees(), -network.degrees())
    )
    assert hub_first == pytest.approx([1, 1], abs=1e-12)
    assert (hub_last > 1).all()
