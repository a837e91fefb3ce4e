"""The networks that the scenarios make."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

from mec_experiments.data.convert import from_networkx, to_networkx
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.scenarios.false_links import add_false_links, false_link_count
from mec_experiments.data.scenarios.missing_links import hide_links
from mec_experiments.data.scenarios.scenario import as_known
from mec_experiments.errors import InputError, UndefinedError
from mec_experiments.reading.file import from_file
from mec_experiments.spreading.probability import infection_probability
from tests.graphs import awkward, awkward_graphs, both_directions, with_and_without_weights


def links_of(network):
    return set(to_networkx(network).edges(data="weight"))


@awkward_graphs
@with_and_without_weights
def test_a_larger_share_hides_or_adds_those_links_and_more(graph, weight):
    network = from_networkx(graph, weight)
    true, shares = links_of(network), (0, 0.2, 0.5)
    fewer = [links_of(hide_links(network, share=share, seed=1)) for share in shares]
    assert true == fewer[0] > fewer[1] > fewer[2]
    assert [len(true - links) for links in fewer] == [round(x * len(true)) for x in shares]
    more = [links_of(add_false_links(network, count, seed=1)) for count in (0, 5, 40)]
    assert true == more[0] < more[1] < more[2]
    assert [len(links - true) for links in more] == [0, 5, 40]
    assert all(u != v for u, v, _ in more[2] - true)
    assert {link[2] for link in more[2]} == {link[2] for link in true}


@both_directions
def test_every_link_and_every_free_pair_is_as_likely_as_any(directed):
    graph = nx.DiGraph([(0, 1), (0, 2), (0, 3), (3, 4), (4, 4)])
    graph = graph if directed else graph.to_undirected()
    network, hidden, added = from_networkx(graph), Counter(), Counter()
    for seed in range(600):
        hidden.update(links_of(network) - links_of(hide_links(network, share=0.4, seed=seed)))
        added.update(links_of(add_false_links(network, 3, seed=seed)) - links_of(network))
    free = len([*nx.non_edges(graph)])
    assert [*hidden.values()] == pytest.approx([600 * 0.4] * 5, abs=45)
    assert [*added.values()] == pytest.approx([600 * 3 / free] * free, abs=45)


@both_directions
def test_false_links_fill_the_last_free_pair_and_no_more(directed):
    graph = nx.complete_graph(5, nx.DiGraph if directed else nx.Graph)
    graph.remove_edge(3, 1)
    network = from_networkx(graph)
    count = false_link_count(network, share=1 / network.links)
    assert add_false_links(network, count, seed=1).links == network.links + 1
    with pytest.raises(UndefinedError, match="only 1 pairs"):
        false_link_count(network, share=2 / network.links)


def test_false_links_join_the_two_modes(write):
    network = from_file(path=write("user,movie\na,x\nb,x\nb,y\nc,z\nc,y\n"))
    full = add_false_links(network, false_link_count(network, share=0.8), seed=1)
    assert {link[:2] for link in links_of(full)} == {(u, v) for u in "abc" for v in "xyz"}


def test_what_is_known_has_no_layers_and_keeps_the_nodes(write):
    network = from_file(path=write("layer,source,target\nw,a,b\nw,b,c\nh,a,c\nh,c,d\n"))
    dataset = Dataset(network)
    assert as_known(dataset, hide_links(network, share=0, seed=1)).network is network
    known = as_known(dataset, hide_links(network, share=0.5, seed=1))
    assert known.network.structure.steps is None
    with pytest.raises(InputError, match="keep the network's nodes"):
        as_known(dataset, network.keep_nodes(np.arange(4) > 0))


def test_a_multiple_of_the_threshold_keeps_a_meaning_on_few_known_links():
    network = from_networkx(awkward(1, False))
    sparse = hide_links(network, share=0.9, seed=1)
    with pytest.raises(UndefinedError):
        infection_probability(sparse, multiple=2)
    assert infection_probability(as_known(Dataset(network), sparse).network, multiple=2) == 1
