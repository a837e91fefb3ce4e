import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from mec_experiments.centralities.map_equation import map_equation, set_score
from mec_experiments.communities.codebooks import codebooks, visit_rates
from mec_experiments.communities.infomap import infomap
from mec_experiments.communities.memory import memory
from mec_experiments.communities.precomputed import precomputed
from mec_experiments.data.builtin import toy
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.reading.file import from_file
from tests.graphs import awkward_graphs, flow, in_order, planted, with_and_without_weights


@awkward_graphs
@with_and_without_weights
@pytest.mark.parametrize("rate", [0.15, 0.4])
def test_node_teleportation_is_pagerank(graph, weight, rate):
    ours = visit_rates(
        from_networkx(graph, weight), flow("node_teleportation", teleportation_probability=rate)
    )
    expected = nx.pagerank(graph, 1 - rate, weight=weight, tol=1e-15, max_iter=1000)
    assert ours == pytest.approx(in_order(expected), abs=1e-10)


@awkward_graphs
@with_and_without_weights
def test_link_teleportation_follows_strength_or_takes_one_step_after_teleporting_to_links(
    graph, weight
):
    matrix = nx.to_numpy_array(graph, range(len(graph)), weight=weight)
    expected = strengths = matrix.sum(axis=1)
    if graph.is_directed():
        starts = dict(enumerate(strengths))
        rates = nx.pagerank(graph, personalization=starts, weight=weight, tol=1e-15, max_iter=1000)
        expected = (in_order(rates) / np.where(strengths > 0, strengths, 1)) @ matrix
    ours = visit_rates(from_networkx(graph, weight), flow())
    assert ours == pytest.approx(expected / expected.sum(), abs=1e-10)


def test_infomaps_other_options_take_effect():
    def modules(**keys):
        return len(infomap(planted(), flow(**keys), seed=1).sizes)

    assert modules(markov_time=0.1) > modules() > modules(markov_time=20)
    plain, regularised = (visit_rates(planted(), flow(regularized=r)) for r in (False, True))
    assert regularised.std() < plain.std()
    graph = nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)])
    assert visit_rates(from_networkx(graph), flow(flow_model="rawdir")).tolist() == [
        0,
        0.25,
        0.5,
        0.25,
    ]


@pytest.mark.parametrize("form", ["links", "both ways", "rates"])
def test_precomputed_flows_of_the_plain_walk_give_its_results(write, form):
    network = toy()
    ends = (network.sources, network.targets) if form == "both ways" else network.link_list()[:2]
    text = "".join(f"{u + 1},{v + 1},30\n" for u, v in zip(*ends, strict=True))
    if form == "rates":
        text = "node,rate\n" + "".join(f"{u + 1},{k}\n" for u, k in enumerate(network.degrees()))
    own = precomputed(network, path=write(text), network_name="toy")
    books = codebooks(network, own, infomap(network, own, seed=1))
    assert books.codelength == pytest.approx(2.4742, abs=5e-5)
    assert map_equation(network, books, exit_flow=True)[0] == pytest.approx(0.186767, abs=5e-7)


def test_precomputed_visit_rates_are_used_as_given(write):
    network, links = from_networkx(nx.DiGraph(["ab", "bc", "ca"])), write("a,b,1\nb,c,1\nc,a,2\n")
    rates = write("a,1\nb,2\nc,5\n", "rates.csv")
    inflow = precomputed(network, path=links, network_name="")
    given = precomputed(network, path=links, visit_rates=rates, network_name="")
    assert visit_rates(network, inflow) == pytest.approx([0.5, 0.25, 0.25])
    assert visit_rates(network, given) == pytest.approx([0.125, 0.25, 0.625])
    with pytest.raises(InputError, match=r"links that the network lacks: \('b', 'a'\)"):
        precomputed(network, path=write("a,b,1\nb,a,1\n"), network_name="")


@pytest.fixture
def journeys(write):
    """Walks that stay in one of two groups, which share the node hub."""
    generator, paths = random.Random(1), []
    for group in ("abc", "xyz") * 150:
        paths.append([generator.choice(group)])
        for _ in range(7):
            paths[-1].append(generator.choice([n for n in [*group, "hub"] if n != paths[-1][-1]]))
    paths += [["a", "hub", "x"], ["x", "hub", "a"]]
    path = write("".join(" ".join(visits) + "\n" for visits in paths), "journeys.txt")
    return paths, path, from_file(path=path, format="trajectories")


def test_memory_scores_are_the_codelength_saved_by_silencing_a_node_everywhere(journeys):
    paths, path, network = journeys
    labels = network.labels.to_pylist()
    walk = memory(network, path=path, flow_model="rawdir", network_name="")
    partition = infomap(network, walk, seed=1)
    books = codebooks(network, walk, partition)
    triples = Counter(t for p in paths for t in zip(p, p[1:], p[2:], strict=False))
    states = sorted({s for t in triples for s in (t[:2], t[1:])}, key=lambda state: state[::-1])
    module = dict(zip(states, partition.state_modules.tolist(), strict=True))
    words = {m: Counter() for m in module.values()}
    for (a, b, c), count in triples.items():
        words[module[b, c]][c] += count / triples.total()
        words[module[a, b]]["exit"] += count / triples.total() * (module[a, b] != module[b, c])
    assert sum("hub" in own for own in words.values()) == len(words) == 2

    def saved(silenced, exit_flow):
        bits = 0.0
        for own in words.values():
            rates = {word: p for word, p in own.items() if p and (exit_flow or word != "exit")}
            spoken = [p for word, p in rates.items() if word not in silenced]
            bits -= sum(p * math.log2(p / sum(rates.values())) for p in spoken)
            bits += sum(p * math.log2(p / sum(spoken)) for p in spoken)
        return bits

    for exit_flow in (False, True):
        expected = [saved({label}, exit_flow) for label in labels]
        assert map_equation(network, books, exit_flow=exit_flow) == pytest.approx(expected)
        pair = np.array([labels.index("hub"), labels.index("a")])
        assert set_score(books, pair, exit_flow=exit_flow) == pytest.approx(
            saved({"hub", "a"}, exit_flow)
        )


def test_trajectories_must_be_long_enough_and_name_known_nodes(write):
    with pytest.raises(InputError, match="no path of three"):
        memory(toy(), path=write("1 2\n2 4\n"), network_name="")
    with pytest.raises(InputError, match="lacks: '9'"):
        memory(toy(), path=write("1 2 9\n"), network_name="")
