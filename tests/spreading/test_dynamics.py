"""SI, SIS and SIR in continuous time, against their Markov chains and plain simulations."""

import math
import random
from collections import defaultdict
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import from_networkx
from mec_experiments.problems.spreaders.model import merge_powers, spreading_power
from mec_experiments.spreading.probability import infection_rate
from tests.commands import sweep, table
from tests.graphs import awkward
from tests.spreading.simulations import tiny

MODELS = {"si": {"steps": 3}, "sis": {"steps": 3, "recovery": 0.4}, "continuous_sir": {}}


def weighted_tiny(directed):
    graph = tiny(directed)
    for index, (*_, link) in enumerate(graph.edges(data=True)):
        link["weight"] = (0.2, 0.9, 0.5)[index % 3]
    return graph


def exact_after_steps(graph, source, chance, steps, recovery=0.0):
    """Follow the distribution over all sets of infected nodes."""
    states = {frozenset([source]): 1.0}
    for _ in range(steps):
        following = defaultdict(float)
        for infected, share in states.items():
            fates = []
            for v in graph:
                escapes = math.prod(1 - chance(u, v) for u in infected if v in graph[u])
                ill = 1 - (recovery if v in infected else escapes)
                fates.append([fate for fate in (([v], ill), ([], 1 - ill)) if fate[1]])
            for fate in product(*fates):
                after = frozenset(v for nodes, _ in fate for v in nodes)
                following[after] += share * math.prod(each for _, each in fate)
        states = following
    return sum(share * len(infected) for infected, share in states.items())


def exact_in_continuous_time(graph, source, rate):
    """Each event comes next in proportion to its rate."""

    @cache
    def final_size(infected, reached):
        events = [(1.0, infected - {u}, reached) for u in infected]
        arcs = ((u, v) for u in infected for v in graph[u] if v not in reached)
        events += [(rate(u, v), infected | {v}, reached | {v}) for u, v in arcs]
        if not events:
            return len(reached)
        return sum(r * final_size(*state) for r, *state in events) / sum(r for r, *_ in events)

    return final_size(frozenset([source]), frozenset([source]))


@pytest.mark.parametrize("transmission", ["uniform", "contacts", "weight"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_powers_are_those_of_the_markov_chain(model, directed, transmission):
    graph, keys = weighted_tiny(directed), MODELS[model]

    def on_link(u, v):
        w = graph[u][v]["weight"]
        if model == "continuous_sir":
            return {"uniform": 0.4, "contacts": 0.4 * w, "weight": w / (1 - w)}[transmission]
        return {"uniform": 0.4, "contacts": 1 - 0.6**w, "weight": w}[transmission]

    exact = exact_in_continuous_time if model == "continuous_sir" else exact_after_steps
    expected = [exact(graph, source, on_link, **keys) for source in graph]
    if transmission != "weight":
        keys = keys | {"rate" if model == "continuous_sir" else "probability": 0.4}
    found = mec.spreading_power(
        graph, model=model, transmission=transmission, samples=200_000, **keys
    )
    assert [*found.values()] == pytest.approx(expected, abs=0.015)


def test_small_chances_that_differ_are_exact_too():
    """Below a limit, the kernel skips from one arc that may transmit to the next."""
    graph, keys = weighted_tiny(False), {"steps": 5, "recovery": 0.2}

    def chance(u, v):
        return 1 - 0.85 ** graph[u][v]["weight"]

    expected = [exact_after_steps(graph, source, chance, **keys) for source in graph]
    found = mec.spreading_power(
        graph, model="sis", probability=0.15, transmission="contacts", samples=200_000, **keys
    )
    assert [*found.values()] == pytest.approx(expected, abs=0.015)


def plain_steps(graph, source, p, generator, steps, recovery=0.0):
    infected = {source}
    for _ in range(steps):
        tried = (v for u in infected for v in graph[u] if v not in infected)
        new = {v for v in tried if generator.random() < p}
        infected = new | {u for u in infected if generator.random() >= recovery}
    return len(infected)


def plain_events(graph, source, rate, generator):
    infected, reached = [source], {source}
    while infected:
        exposed = [v for u in infected for v in graph[u] if v not in reached]
        if generator.random() * (rate * len(exposed) + len(infected)) < len(infected):
            infected.remove(generator.choice(infected))
        else:
            infected.append(generator.choice(exposed))
            reached.add(infected[-1])
    return len(reached)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_means_and_errors_are_those_of_plain_simulations_in_every_word(model, directed):
    graph = nx.gnp_random_graph(150, 0.025, seed=1, directed=directed)
    keys, generator = MODELS[model], random.Random(1)
    power = spreading_power(from_networkx(graph), 0.3, model=model, samples=20_000, seed=1, **keys)
    plain = plain_events if model == "continuous_sir" else plain_steps
    for source in (0, 63, 64, 127, 149):
        sizes = [plain(graph, source, 0.3, generator, **keys) for _ in range(1500)]
        spread = power.stderr[source] * power.samples**0.5
        assert np.mean(sizes) == pytest.approx(power.mean[source], abs=4 * spread / 1500**0.5)
        assert np.std(sizes) == pytest.approx(spread, rel=0.25)


def test_certain_si_fills_the_ball_around_each_node():
    graph = awkward(1, True, nodes=140, density=0.02)
    balls = {u: len(nx.single_source_shortest_path_length(graph, u, 3)) for u in graph}
    assert mec.spreading_power(graph, model="si", probability=1, steps=3, samples=2) == balls
    assert mec.spreading_power(nx.empty_graph(2), model="si", probability=1) == {0: 1, 1: 1}


@pytest.mark.parametrize("model", MODELS)
def test_shards_change_no_bit(model):
    network, keys = from_networkx(awkward(1, True)), MODELS[model] | {"model": model, "seed": 1}
    parts = (spreading_power(network, 0.3, shard=s, **keys) for s in (range(7), range(7, 20)))
    assert (merge_powers(parts).batches == spreading_power(network, 0.3, **keys).batches).all()


def test_at_the_critical_rate_an_infected_node_infects_one_more():
    graph = nx.random_regular_graph(5, 20, seed=1)
    assert infection_rate(from_networkx(graph), multiple=2) == pytest.approx(2 / 3)
    network = from_networkx(graph).with_weights(np.full(100, 4.0))
    assert infection_rate(network, transmission="contacts") == pytest.approx(1 / 12)
    with pytest.raises(mec.InputError, match="Give a rate"):
        mec.spreading_power(nx.cycle_graph(5), model="continuous_sir")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"steps": 3}, "has no steps"),
        ({"model": "si", "recovery": 1}, "has no recovery"),
        ({"model": "sis", "rate": 1}, "has no rate"),
        ({"model": "continuous_sir", "probability": 0.1}, "has no probability"),
        ({"model": "continuous_sir", "rate": 1, "transmission": "weight"}, "gives the rates"),
        ({"model": "si", "steps": 0}, "steps"),
    ],
)
def test_a_key_that_the_model_cannot_use_is_refused(keys, message):
    with pytest.raises(mec.InputError, match=message):
        mec.spreading_power(weighted_tiny(False), **keys)


def test_times_are_not_dropped():
    contacts = pd.DataFrame({"time": [1, 2], "source": ["a", "b"], "target": ["b", "c"]})
    with pytest.raises(mec.InputError, match="temporal=False"):
        mec.spreading_power(contacts, model="si", probability=0.5)


def test_a_sweep_judges_by_each_model_and_tailored_leads(tmp_path):
    graph = awkward(1, False, nodes=60, density=0.08)
    nx.write_weighted_edgelist(graph, tmp_path / "a.txt")
    graph = nx.read_weighted_edgelist(tmp_path / "a.txt")
    sweep(
        tmp_path,
        *("networks=file", "networks.file.path=a.txt", "detectors=one_level"),
        *("centralities=[tailored,degree,random]", "centralities.tailored.effort=0.2"),
        *("processes=[si,sis,continuous_sir]", "processes.si.steps=3", "processes.sis.steps=3"),
        *("processes.sis.recovery=0.4", "processes.sis.probabilities=[0,0.3]"),
        *("processes.continuous_sir.rates=0.5", "processes.continuous_sir.multiples=1"),
    )
    powers = table(tmp_path, "spreading_power").set_index("node")
    for model, setting, keys in [
        ("si", "1x", {}),
        ("sis", "p=0.3", {"probability": 0.3}),
        ("continuous_sir", "1x", {}),
        ("continuous_sir", "rate=0.5", {"rate": 0.5}),
    ]:
        cell = f"process == '{model}' and setting == '{setting}'"
        own = powers.query(cell)
        expected = mec.spreading_power(graph, model=model, samples=50_000, **keys, **MODELS[model])
        assert ((own["power"] - own.index.map(expected)).abs() <= 6 * own["stderr"]).all()
        curves = table(tmp_path, "curves").query(cell)
        assert curves.eval("low <= value <= high").all()
        means = curves.pivot_table("value", "centrality", "metric")
        assert means["imprecision"].idxmin() == "tailored"
        assert means[["kendall_tau", "overlap"]].idxmax().eq("tailored").all()
