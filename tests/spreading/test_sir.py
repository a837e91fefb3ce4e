import random

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.methods.random_draws import stream
from mec_experiments.problems.spreaders.model import spreading_power, undirected_outbreaks
from mec_experiments.problems.spreaders.process import sir
from mec_experiments.problems.spreaders.reach.live_arcs import gap_table, keep_by_table
from mec_experiments.problems.spreaders.reach.reachability import directed_outbreaks, workspace_for
from mec_experiments.spreading.percolation import (
    keep_links,
)
from mec_experiments.spreading.probability import infection_probability
from tests.graphs import awkward, band, both_directions
from tests.spreading.simulations import exact_outbreaks, outbreak, tiny


@both_directions
@pytest.mark.parametrize("probability", [0, 0.1, 0.45, 1])
def test_power_equals_exact_enumeration(directed, probability):
    graph = tiny(directed)
    power = spreading_power(from_networkx(graph), samples=200_000, chance=probability, seed=1)
    exact = exact_outbreaks(graph, [[node] for node in graph], probability)
    assert power.stderr.max() < 0.005
    assert (np.abs(power.mean - exact) <= 4 * power.stderr + 1e-9).all()


@both_directions
@pytest.mark.parametrize("recovery", [1, 0.4])
def test_power_equals_a_step_by_step_simulation(directed, recovery):
    graph, generator = awkward(2, directed), random.Random(1)
    sizes = np.array(
        [
            [outbreak(graph, [u], 0.25, generator, recovery) for _ in range(1500)]
            for u in sorted(graph)
        ]
    )
    options = {"samples": 50_000, "chance": 0.25, "recovery": recovery, "seed": 1}
    power = spreading_power(from_networkx(graph), **options)
    error = np.hypot(sizes.std(axis=1) / 1500**0.5, power.stderr)
    assert (np.abs(power.mean - sizes.mean(axis=1)) <= 4 * error).all()


@both_directions
@pytest.mark.parametrize("probability", [0.1, 0.15, 0.2, 0.3, 0.5, 0.9])
def test_each_sample_gives_exactly_the_reach_along_its_kept_links(directed, probability):
    network = from_networkx(awkward(3, directed, 160, 0.03))
    sources, targets = (ends.astype(np.uint32) for ends in network.link_list()[:2])
    for sample in range(8):
        kept = np.empty(len(sources) + 1, dtype=np.uint32)
        kept = kept[: keep_links(len(sources), probability, np.uint64(stream(7, sample)), kept)]
        live = nx.empty_graph(160, nx.DiGraph if directed else nx.Graph)
        live.add_edges_from(zip(sources[kept].tolist(), targets[kept].tolist(), strict=True))
        total, squares = np.zeros(160), np.zeros(160)
        rest = 7, sample, sample + 1, total, squares, None
        if directed:
            directed_outbreaks(workspace_for(network), probability, 1.0, *rest)
        else:
            undirected_outbreaks(sources, targets, probability, *rest)
        assert total.tolist() == [1 + len(nx.descendants(live, node)) for node in range(160)]
        assert squares.tolist() == (total**2).tolist()


@both_directions
def test_shards_give_the_same_bits_as_one_run(directed):
    network = from_networkx(awkward(1, directed))
    whole = spreading_power(network, 0.3, samples=333, seed=5)
    parts = [
        spreading_power(network, 0.3, samples=333, seed=5, shard=s)
        for s in (range(7), range(7, 20))
    ]
    merged = spreading_power.traits.shards.merge(parts)
    assert merged.samples == 333
    assert np.array_equal(merged.batches, whole.batches)
    assert np.array_equal(merged.stderr, whole.stderr)


def test_standard_errors_match_the_spread_between_seeds():
    network = from_networkx(awkward(1, False))
    runs = [spreading_power(network, 0.3, samples=200, seed=seed) for seed in range(300)]
    spread = np.std([run.mean for run in runs], axis=0)
    assert np.mean([run.stderr for run in runs], axis=0) == pytest.approx(spread, rel=0.2)


def test_the_threshold_of_a_directed_network_comes_from_out_degrees_unless_total_is_asked_for():
    graph = awkward(1, True)
    for degrees, view in (("out", graph.out_degree), ("total", graph.degree)):
        k = np.array([degree for _, degree in view])
        expected = k.mean() / ((k**2).mean() - k.mean())
        assert infection_probability(from_networkx(graph), degrees=degrees) == pytest.approx(
            expected
        )


def test_with_slow_recovery_a_link_transmits_at_the_threshold_over_all_its_tries():
    network = from_networkx(awkward(1, False))
    p = infection_probability(network, recovery=0.3)
    overall = sum(0.3 * 0.7 ** (k - 1) * (1 - (1 - p) ** k) for k in range(1, 300))
    assert overall == pytest.approx(infection_probability(network))


@pytest.mark.parametrize(("nodes", "state"), [(2, "undefined"), (4, "1.5, which is above 1")])
def test_a_network_without_a_usable_threshold_asks_for_a_probability(nodes, state):
    with pytest.raises(InputError, match=f"{state}. Give a probability"):
        infection_probability(from_networkx(nx.path_graph(nodes)))


def test_settings_name_probabilities_and_multiples():
    assert list(sir().settings) == ["1x"]
    assert list(sir(probabilities=[0.1], multiples=[0.5, 2]).settings) == ["p=0.1", "0.5x", "2x"]


def test_a_search_deeper_than_the_roots_that_are_left_stays_within_its_arrays():
    """Plain searches take the first nodes of the ring, and the last few lead through them all."""
    for nodes in range(7, 40):
        ring = from_networkx(nx.cycle_graph(nodes, nx.DiGraph))
        assert (spreading_power(ring, samples=1, chance=1, seed=1).mean == nodes).all()


@pytest.mark.parametrize("probability", [0, 1e-300, 1e-5, 1e-3, 0.02, 0.15])
def test_the_table_of_gaps_keeps_the_links_that_logarithms_do(probability):
    first, second = np.empty((2, 10**7), dtype=np.uint32)
    state = np.uint64(stream(3, 0))
    plain = first[: keep_links(len(first), probability, state, first)]
    count = keep_by_table(len(second), probability, gap_table(probability), state, second)
    assert np.array_equal(plain, second[:count])


@pytest.mark.parametrize("probability", [0.03, 0.1, 0.15, 0.4])
def test_many_samples_with_hubs_and_loops_add_up_to_their_reach(probability):
    graph = nx.DiGraph(nx.scale_free_graph(300, alpha=0.1, beta=0.85, gamma=0.05, seed=1))
    graph.add_edges_from((u, (u * 7 + k) % 300) for u in range(300) for k in range(3))
    network, expected = from_networkx(graph), np.zeros((2, 300))
    sources, targets, kept = network.sources, network.targets, np.empty(10**4, dtype=np.uint32)
    for sample in range(270):
        own = kept[: keep_links(len(sources), probability, np.uint64(stream(7, sample)), kept)]
        live = csr_array((np.ones(len(own)), (sources[own], targets[own])), (300, 300))
        reach = np.isfinite(shortest_path(live, unweighted=True)).sum(axis=1)
        expected += reach, reach**2
    sums = np.zeros((2, 300))
    directed_outbreaks(workspace_for(network), probability, 1.0, 7, 0, 270, *sums, None)
    assert np.array_equal(sums, expected)


@pytest.mark.parametrize("share", [0.3, 0.5, 1])
@pytest.mark.parametrize("back", [0, 30])
def test_reach_is_exact_on_a_deep_network_whose_paths_meet_again(share, back):
    graph, generator = band(600), random.Random(2)
    graph.remove_edges_from([link for link in graph.edges if generator.random() > share])
    graph.add_edges_from((u + 20, u) for u in generator.sample(range(580), back))
    power = spreading_power(from_networkx(graph), 1.0, samples=1, seed=1)
    assert power.mean.tolist() == [1 + len(nx.descendants(graph, u)) for u in range(600)]


@pytest.mark.parametrize("shape", [nx.path_graph, nx.star_graph])
def test_certain_outbreaks_of_every_small_size_add_up_over_long_batches(shape):
    parts = [nx.bfs_tree(shape(range(nodes)), 0) for nodes in range(2, 70)]
    for part in parts:
        nx.add_star(part, ["above", 0, "aside"])
    graph = nx.disjoint_union_all(parts)
    reach = np.array([1 + len(nx.descendants(graph, node)) for node in sorted(graph)])
    power = spreading_power(from_networkx(graph), 1.0, samples=6000, seed=1, shard=range(2))
    assert np.array_equal(power.batches, [300 * reach] * 2)
    assert np.array_equal(power.squares, 600 * reach**2)
