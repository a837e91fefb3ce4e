import random

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.cascade.model import judge_cascade
from mec_experiments.problems.immunisation.process import judge_removal
from mec_experiments.problems.spreaders.model import spreading_power
from mec_experiments.spreading.probability import infection_probability
from tests.graphs import awkward, both_directions
from tests.spreading.simulations import outbreak

P, RUNS = 0.6, 3000
RULES = ["weighted_cascade", "weight", "contacts", "strength"]
every_rule = pytest.mark.parametrize("transmission", RULES)


def case(directed, transmission):
    """A graph, and the chance on each of its links as the manual defines it."""
    graph = awkward(2, directed, 14, 0.3)
    for *_, link in graph.edges(data=True):
        link["weight"] /= 4
    inward = graph.pred if directed else graph.adj
    mean = graph.size("weight") / graph.size()

    def chance(u, v):
        weight, entering = graph[u][v]["weight"], sum(x["weight"] for x in inward[v].values())
        rules = {"weight": weight, "contacts": 1 - (1 - P) ** weight}
        rules["strength"] = 1 - (1 - P) ** (weight / mean)
        return rules.get(transmission, weight / entering)

    return graph, chance


def assert_near(value, simulated):
    assert value == pytest.approx(np.mean(simulated), abs=4.5 * np.std(simulated) / RUNS**0.5)


@every_rule
@both_directions
@pytest.mark.parametrize("recovery", [1.0, 0.4])
def test_sir_equals_a_step_by_step_simulation(directed, transmission, recovery):
    (graph, chance), generator = case(directed, transmission), random.Random(1)
    options = {"transmission": transmission, "recovery": recovery, "samples": 50_000, "seed": 1}
    power = spreading_power(from_networkx(graph, "weight"), P, **options).mean
    for node in (0, 3, 7, 11, 13):
        assert_near(
            power[node], [outbreak(graph, [node], chance, generator, recovery) for _ in range(RUNS)]
        )


@every_rule
@both_directions
def test_cascades_and_immunisation_equal_a_step_by_step_simulation(directed, transmission):
    (graph, chance), generator = case(directed, transmission), random.Random(1)
    network = from_networkx(graph, "weight")
    ranking = rank(network, np.zeros(14), seed=3)
    options = {"transmission": transmission, "samples": 50_000, "fractions": [1 / 14, 3 / 14]}
    seeded, immune = (
        judge(network, ranking, P, seed=1, **options)["outbreak"].value * 14
        for judge in (judge_cascade, judge_removal)
    )
    for index, size in enumerate((1, 3)):
        top, left = ranking.order[:size].tolist(), ranking.order[size:].tolist()
        rest, runs = graph.subgraph(left).copy(), range(RUNS)
        assert_near(seeded[index], [outbreak(graph, top, chance, generator) for _ in runs])
        starts = (generator.choice(left) for _ in runs)
        assert_near(immune[index], [outbreak(rest, [u], chance, generator) for u in starts])


@both_directions
@pytest.mark.parametrize("recovery", [1.0, 0.3])
@pytest.mark.parametrize("contacts", [1, 7, 1e12])
def test_equal_contacts_on_all_links_transmit_at_the_usual_threshold(directed, recovery, contacts):
    graph = nx.gnm_random_graph(30, 120, seed=1, directed=directed)
    nx.set_edge_attributes(graph, contacts, "weight")
    network = from_networkx(graph, "weight")
    each = infection_probability(network, recovery=recovery, transmission="contacts")
    usual = infection_probability(network, recovery=recovery)
    assert -np.expm1(contacts * np.log1p(-each)) == pytest.approx(usual)


@both_directions
def test_strength_has_no_unit_and_is_uniform_without_weights(directed, caplog):
    graph = awkward(1, directed, 30, 0.2)
    power = mec.spreading_power(graph, transmission="strength")
    assert mec.spreading_power(graph) == power != mec.spreading_power(graph, weight=None)
    for unit in (2.0**-1000, 2.0**1020):
        scaled = {(u, v): weight * unit for u, v, weight in graph.edges(data="weight")}
        nx.set_edge_attributes(graph, scaled, "scaled")
        assert mec.spreading_power(graph, transmission="strength", weight="scaled") == power
    plain = from_networkx(graph)
    assert infection_probability(plain, transmission="strength") == infection_probability(plain)
    one, other = (
        spreading_power(plain, 0.2, transmission=t, seed=1) for t in ("strength", "uniform")
    )
    assert one.mean.tolist() == other.mean.tolist()
    assert not caplog.text


def test_the_function_takes_weights_as_asked():
    graph = nx.DiGraph([(0, 1, {"p": 1}), (1, 2, {"p": 1e-300})])
    assert mec.spreading_power(graph, transmission="weight", weight="p") == {0: 2, 1: 1, 2: 1}
    assert mec.spreading_power(graph, transmission="weighted_cascade") == {0: 3, 1: 2, 2: 1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transmission": "weight"}, "from '25' to '31' has the weight 7"),
        ({"transmission": "weighted_cascade", "probability": 0.1}, "gives the probabilities"),
        ({"weight": "weight", "transmission": "uniform"}, "uniform ignores weights"),
        ({"transmission": "often"}, "weighted_cascade"),
    ],
)
def test_what_would_be_ignored_or_is_no_probability_is_refused(options, message):
    with pytest.raises(mec.InputError, match=message):
        mec.spreading_power(nx.karate_club_graph(), **options)


def test_a_process_refuses_missing_weights_and_idle_probabilities():
    network = from_networkx(nx.karate_club_graph())
    with pytest.raises(mec.InputError, match="the network has none"):
        infection_probability(network, transmission="weight")
    assert infection_probability(network, transmission="contacts") == infection_probability(network)
    with pytest.raises(mec.InputError, match=r"Drop processes\.sir\.probabilities"):
        _ = builtin_entry("processes", "sir", transmission="weight", multiples=[2]).process
