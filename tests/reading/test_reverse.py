"""`reverse` gives what a file with its two ends swapped would."""

import networkx as nx
import pytest

import mec_experiments as mec
from mec_experiments.config.composition import compose_settings
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.views import viewed
from mec_experiments.engine.records import encode
from mec_experiments.reading.file import from_file
from tests.graphs import awkward, mirrored

# A link is repeated, one has a way back, and the last is a component of its own.
LINKS = [("a", "b", 1), ("a", "b", 2), ("b", "a", 4), ("b", "c", 8), ("c", "c", 1), ("x", "y", 1)]


def table(layered, swapped=False):
    rows = ((v, u, w) if swapped else (u, v, w) for u, v, w in LINKS)
    lines = ["source,target,weight", *(",".join(map(str, row)) for row in rows)]
    layers = ["layer", *"121211"]
    return "\n".join(map(",".join, zip(layers, lines, strict=True)) if layered else lines)


@pytest.mark.parametrize("layered", [False, True])
@pytest.mark.parametrize("component", ["all", "largest"])
def test_the_network_is_that_of_the_swapped_file(write, layered, component):
    options = {"directed": True, "weighted": True, "component": component}
    turned = from_file(path=write(table(layered)), reverse=True, **options)
    swapped = from_file(path=write(table(layered, swapped=True)), **options)
    assert encode(turned).digest == encode(swapped).digest


@pytest.mark.parametrize("layered", [False, True])
@pytest.mark.parametrize("direction", ["given", "reversed", "ignored"])
@pytest.mark.parametrize("ignore_weights", [False, True])
def test_a_view_is_the_network_that_other_reading_options_give(
    write, layered, direction, ignore_weights
):
    path = write(table(layered))
    network = from_file(path=path, directed=True, weighted=True)
    options = {"directed": direction != "ignored", "reverse": direction == "reversed"}
    read = from_file(path=path, weighted=not ignore_weights, **options)
    seen = viewed(Dataset(network), direction=direction, ignore_weights=ignore_weights).network
    assert encode(seen).digest == encode(read).digest


def test_a_file_that_declares_its_direction_needs_no_other_option(write):
    graph = nx.relabel_nodes(awkward(1, True), str)
    path = write("\n".join(nx.generate_graphml(graph)), "graph.graphml")
    assert nx.utils.graphs_equal(
        mec.read_network(path, weighted=True, reverse=True), graph.reverse()
    )


def test_reversing_changes_nothing_in_a_network_that_is_said_to_be_undirected(write):
    path = write(table(False))
    turned, plain = (mec.read_network(path, directed=False, reverse=each) for each in (True, False))
    assert nx.utils.graphs_equal(turned, plain)


@pytest.mark.parametrize(
    ("overrides", "first_links"),
    [
        ((), {"turned": "ba", "kept": "ab"}),
        (("networks.collection.reverse=false",), {"turned": "ab", "kept": "ab"}),
    ],
)
def test_a_collections_index_says_which_to_turn(write, tmp_path, overrides, first_links):
    write("name,directed,reverse\nturned,yes,yes\nkept,yes,\n", "index.csv")
    for name in first_links:
        write("source,target\na,b\n", f"{name}.csv")
    chosen = "networks=collection", f"networks.collection.path={tmp_path}"
    for entry in compose_settings([*chosen, *overrides]).networks:
        network = entry.function(**entry.arguments)
        assert "ab"[network.sources[0]] + "ab"[network.targets[0]] == first_links[entry.name]


def test_a_network_of_the_catalogue_is_turned(reference):
    given, turned = (mirrored(reference, "polblogs", reverse=reverse) for reverse in (False, True))
    assert (turned.matrix() != given.matrix().T).nnz == 0
    assert (given.matrix() != turned.matrix()).nnz > 0
