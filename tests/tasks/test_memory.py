"""The searches that cover sampled sets keep few bytes, counted as numpy and numba ask for them."""

import tracemalloc
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.coverage import memberships_in
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.cascade.reverse_sets import Sample, greedy_cover, sets_met
from mec_experiments.problems.cascade.search import inward_of
from mec_experiments.problems.sentinels import task
from mec_experiments.spreading import outbreaks

MOST = 1_000_000


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(task, "OUTBREAKS", 4000)
    monkeypatch.setattr(task, "MOST_INFECTIONS", MOST)
    monkeypatch.setattr(outbreaks, "INFECTIONS_PER_PART", 5000)


def peak_bytes(graph, name, k, **keys):
    mec.choose(nx.path_graph(5), name, 1, probability=0.5, samples=20, effort=0.05)  # compiles
    tracemalloc.start()
    try:
        mec.choose(graph, name, k, samples=20, **keys)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.usefixtures("small_limits")
@pytest.mark.parametrize("graph", [nx.star_graph(29), nx.complete_graph(30), nx.path_graph(30)])
def test_sentinels_take_eight_bytes_per_infection_up_to_their_limit(graph):
    low, high = (peak_bytes(graph, "sentinels", 1, probability=1, effort=e) for e in (0.25, 3))
    assert low < 10 * MOST / 4
    assert 8 * MOST < high < 9 * MOST


@pytest.mark.usefixtures("small_limits")
def test_large_outbreaks_that_the_pilot_misses_do_not_swell_the_sample():
    graph = nx.DiGraph((0, leaf) for leaf in range(1, 2000))
    graph.add_edges_from((leaf, 0) for leaf in range(1, 10))
    planned = 0.1 * 2 * 300 * 2000  # infections, where the true mean outbreak is 11
    for seed in range(6):
        peak = peak_bytes(graph, "sentinels", 1, probability=1, effort=0.1, seed=seed)
        assert peak < 50 * planned


@pytest.mark.parametrize("graph", [nx.star_graph(1999), nx.path_graph(2000)])
def test_influence_keeps_no_sets_of_one_node(graph):
    """Its sample has millions of sets here."""
    assert peak_bytes(graph, "influence", 1, probability=1e-3) < 3e6


@pytest.mark.parametrize("per_part", [1, 10_000])
def test_outbreaks_are_the_same_however_they_are_cut(monkeypatch, per_part):
    network = from_networkx(nx.karate_club_graph())
    chances = np.full(len(network.targets), 0.3)

    def drawn(**limit):
        return [
            (members[first:stop].tolist(), so_far[first:stop].tolist())
            for bounds, members, so_far in outbreaks.outbreaks_in_parts(
                network, chances, 2000, 1, **limit
            )
            for first, stop in pairwise(bounds)
        ]

    whole = drawn()
    monkeypatch.setattr(outbreaks, "INFECTIONS_PER_PART", per_part)
    assert len(whole) == 2000
    assert drawn() == whole
    infections = np.cumsum([len(members) for members, _ in whole])
    assert drawn(most_infections=12_000) == whole[: 1 + np.searchsorted(infections, 12_000)]


def test_counted_sets_of_one_node_weigh_as_if_they_were_listed():
    network = from_networkx(nx.karate_club_graph())
    sample = Sample(inward_of(network, [np.full(len(network.targets), 0.1)]), False, 1)
    for count in (100, 3000):
        sample.grow(count)
    bounds, members, lone = sample.sets
    sets = [set(members[first:stop]) for first, stop in pairwise(bounds)]
    sets += [{root} for root in np.repeat(np.arange(34), lone)]
    assert len(sets) == len(sample) == 3000
    assert sum(map(len, sets)) == sample.members
    alone = [sum(node in own for own in sets) for node in range(34)]
    assert memberships_in(34, sample.parts).alone.tolist() == alone
    seeds, met, _ = greedy_cover(sample.sets, np.zeros(34), 5)
    for seed in seeds:
        gains = [sum(node in own for own in sets) for node in range(34)]
        assert gains[seed] == max(gains)
        sets = [own for own in sets if seed not in own]
    assert met == sets_met(sample.sets, seeds, 34) == 3000 - len(sets)
