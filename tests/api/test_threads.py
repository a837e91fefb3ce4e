"""The number of threads changes no bit."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec

GRAPHS = [nx.powerlaw_cluster_graph(700, 3, 0.2, seed=1), nx.gnm_random_graph(600, 2400, 2, True)]
CALLS = {
    "betweenness": mec.betweenness_centrality,
    "closeness": partial(mec.centrality, name="closeness"),
    "sampling": partial(mec.spreading_power, samples=700),
    "infomap": partial(mec.find_modules, trials=4),
    "anneal": partial(mec.find_modules, detector="anneal"),
}


@pytest.mark.parametrize("graph", GRAPHS, ids=["undirected", "directed"])
@pytest.mark.parametrize("name", CALLS)
def test_any_number_of_threads_gives_the_same_bits(graph, name):
    one, *others = (CALLS[name](graph, threads=count) for count in (1, 2, 5))
    assert others == [one, one]


def test_so_it_does_on_contacts():
    rows = np.random.default_rng(1).integers(0, 200, (5000, 3))
    contacts = pd.DataFrame(rows, columns=["time", "a", "b"])
    power = partial(mec.temporal_spreading_power, contacts, probability=0.2, infectious_period=30)
    assert power(threads=1) == power(threads=3)
