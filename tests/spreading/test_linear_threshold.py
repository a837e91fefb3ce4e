import networkx as nx
import numpy as np
import pytest

from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.problems.threshold.model import (
    active_counts,
    draw_thresholds,
    thresholds_from_file,
)
from mec_experiments.problems.threshold.process import linear_threshold
from tests.graphs import awkward_graphs, with_and_without_weights
from tests.spreading.simulations import threshold_cascade


@awkward_graphs
@with_and_without_weights
@pytest.mark.parametrize("threshold", [0, 0.28, 1 / 3, 0.5, 0.6, 1, "per node"])
def test_the_curve_equals_a_simulation_per_seed_set(graph, weight, threshold):
    generator = np.random.default_rng(len(graph.edges))
    order = generator.permutation(len(graph))
    thresholds = (
        generator.random(len(graph)) if threshold == "per node" else np.full(len(graph), threshold)
    )
    expected = [
        len(threshold_cascade(graph, order[: size + 1].tolist(), thresholds, weight))
        for size in range(len(graph))
    ]
    assert active_counts(from_networkx(graph, weight), order, thresholds).tolist() == expected


@pytest.mark.parametrize("weight", [None, "weight"])
def test_every_share_that_equals_the_threshold_activates(weight):
    for degree in range(1, 60):
        network = from_networkx(nx.DiGraph((u, 0) for u in range(1, degree + 1)), weight)
        for percent in range(1, 101):
            counts = active_counts(
                network, np.arange(1, degree + 1), np.full(degree + 1, percent / 100)
            )
            needed = -(-percent * degree // 100)
            assert counts.tolist() == [k + (k >= needed) for k in range(1, degree + 1)]


def test_settings_are_named_alike_on_every_network():
    settings = linear_threshold(thresholds=[0.4, 1], uniform=[0, 1], beta=[2, 5])
    assert list(settings.settings) == ["t=0.4", "t=1", "t=uniform(0,1)", "t=beta(2,5)"]


def test_drawn_thresholds_follow_the_distribution_and_the_seed():
    network = from_networkx(nx.path_graph(4000))
    first, again, other = (
        draw_thresholds(network, distribution="beta", shape=[2, 6], seed=seed) for seed in (1, 1, 2)
    )
    assert first.mean() == pytest.approx(0.25, abs=0.01)
    assert first.tolist() == again.tolist() != other.tolist()


def test_thresholds_from_a_file_are_matched_by_label_and_checked(write):
    network = from_networkx(nx.path_graph("abc"))
    path = write("node;threshold\nc;0,3\na;0,1\nb;1\n")
    assert thresholds_from_file(network, path=path, network_name="").tolist() == [0.1, 1, 0.3]
    with pytest.raises(InputError, match="line 2: the threshold must be from 0 to 1"):
        thresholds_from_file(network, path=write("a,0.1\nb,1.5\nc,0\n"), network_name="")
