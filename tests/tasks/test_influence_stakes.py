"""Influence and sentinels with values, origins and ranges, against every outcome of the links."""

import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.problems.cascade import search
from mec_experiments.problems.cascade.task import Influence
from tests.tasks.exact import allowed_sets, distances, drawn_constraints
from tests.temporal import plain

RANGES = [0.3, (0.02, 0.9), (0.1, 0.4)]
CONSTRAINTS = [(), ("candidates",), ("costs",), ("already", "candidates", "costs")]


def across(probability):
    """Many equally likely probabilities of a range."""
    if not isinstance(probability, tuple):
        return np.array([probability])
    return np.geomspace(*probability, 401)[1::2]


def chances_of(live, failed, probability):
    """Of the outcomes in which so many tries transmit and so many do not."""
    p = across(probability)[:, None]
    return (p**live * (1 - p) ** failed).mean(axis=0)


def on_links(graph, probability):
    """Each outcome's chance, and when each source infects each node."""
    live = np.array([*product([0, 1], repeat=graph.size())]).sum(axis=1)
    return chances_of(live, graph.size() - live, probability), distances(graph)[1]


def under_thresholds(graph, probability):
    """The same, where each node listens to one of its links at most."""
    arcs, p = graph.to_directed(), across(probability)
    chances, steps = [], []
    for heard in product(*([None, *arcs.predecessors(v)] for v in graph)):
        each = [1 - p * arcs.in_degree(v) if u is None else p for v, u in enumerate(heard)]
        chances.append(np.prod(each, axis=0).mean())
        steps.append(np.full((len(graph), len(graph)), np.inf))
        for v in graph:
            u = v
            while u is not None and steps[-1][u, v]:
                steps[-1][u, v], u = 0, heard[u]
    return np.array(chances), np.array(steps)


def on_contacts(rows, nodes, probability):
    """The same without recovery, for each start too. Contacts are at the times 0, 1, ..."""
    last, counts, steps = rows[-1][0], [], []
    for outcome, start in product(product([0, 1], repeat=len(rows)), range(1, last + 1)):
        live = plain.arcs([row for row, is_live in zip(rows, outcome, strict=True) if is_live], 0)
        infected = [plain.infection_times(live, source, start) for source in nodes]
        steps.append([[max(-1, own.get(v, np.inf)) for v in nodes] for own in infected])
        counts.append(sum(outcome))
    live = np.array(counts)
    return chances_of(live, len(rows) - live, probability) / last, np.array(steps)


def valuer(task, chances, steps, values, origins):
    def value(picks):
        if task == "influence":
            return chances @ np.isfinite(steps[:, picks]).any(axis=1) @ values
        alarm = steps[:, origins][:, :, picks].min(axis=2, initial=1e9, keepdims=True)
        return chances @ ((steps[:, origins] <= alarm) @ values).mean(axis=1)

    return value


def drawn_values(nodes, draw):
    """Skewed, sparse, or both, and in any unit."""
    spread, share = draw.choice([(0, 0.4), (1, 1), (2, 0.6), (3, 1)])
    values = np.array([draw.lognormvariate(0, spread) * (draw.random() < share) for _ in nodes])
    values[draw.choice(nodes)] += 1
    return values * draw.choice([1e-30, 1, 1e30])


def tried(task, kind, seed):
    """The answer, the true value of its picks, and the best that any allowed picks achieve."""
    draw, probability, keys = random.Random(seed), RANGES[seed % 3], {}
    if kind == "contacts":
        rows = [(time // 2, *draw.sample(range(7), 2)) for time in range(8)]
        data = plain.table(rows)
        nodes = plain.nodes_of(data)
        truth = on_contacts(plain.distinct(data, False), nodes, probability)
        keys = {"infectious_period": float("inf"), "always_search": True}
    elif kind == "thresholds":
        data = nx.gnm_random_graph(8, 11, seed, directed=True)
        most = max(degree for _, degree in data.in_degree)
        probability = (0.05 / most, 1 / most) if seed % 3 else 0.8 / most
        nodes, keys = list(data), {"model": "linear_threshold"}
        truth = under_thresholds(data, probability)
    else:
        data = nx.gnm_random_graph(9, 10, seed, directed=seed % 2)
        nodes, truth = list(data), on_links(data, probability)
    values, origins = drawn_values(range(len(nodes)), draw), range(len(nodes))
    if task == "sentinels" and seed % 5:
        origins = draw.sample(origins, draw.randint(1, 5))
        keys["origins"] = [nodes[origin] for origin in origins]
    limits = drawn_constraints(nodes, CONSTRAINTS[seed % 4], seed)
    exact = valuer(task, *truth, values, list(origins))

    def value(picks):
        return exact([nodes.index(pick) for pick in [*limits.get("already", []), *picks]])

    keys |= {"values": dict(zip(nodes, values, strict=True)), "probability": probability}
    answer = mec.choose(data, task, seed=seed, **limits, **keys)
    best = max if task == "influence" else min
    return answer, value(answer.picks), best(map(value, allowed_sets(nodes, **limits)))


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize(
    ("task", "kind"),
    [*product(["influence", "sentinels"], ["links", "contacts"]), ("influence", "thresholds")],
)
def test_picks_are_within_2_percent_of_the_best_and_are_valued_rightly(task, kind, seed):
    answer, true, best = tried(task, kind, seed)
    assert true == pytest.approx(best, rel=0.02, abs=0)
    assert abs(answer.value - true) <= (answer.high - answer.low) + 1e-4 * true


@pytest.mark.parametrize("seed", range(3))
def test_the_certificate_holds_for_values_over_several_probabilities(seed):
    graph = nx.gnm_random_graph(9, 10, seed)
    values, network = drawn_values(range(9), random.Random(seed)), from_networkx(graph)
    (low, steps), (high, _) = on_links(graph, 0.1), on_links(graph, 0.7)
    value = valuer("influence", (low + high) / 2, steps, values, None)
    chances = [np.full(20, 0.1), np.full(20, 0.7)]
    found = search.most_influential(
        network, 2, chances, "independent_cascade", 0.01, seed, 1, values
    )
    true, best = value(found.seeds), max(value([*picks]) for picks in allowed_sets(range(9), 2))
    assert found.spread == pytest.approx(true, rel=0.03, abs=0)
    assert 1 - 1 / np.e - 0.01 <= found.share <= true / best


@pytest.mark.parametrize("limits", [{}, {"already": ["vast"]}, {"candidates": range(9)}])
def test_a_vast_value_does_not_hide_the_others_from_influence(limits):
    graph = nx.disjoint_union(nx.star_graph(2), nx.star_graph(5))
    graph.add_node("vast")
    values = dict.fromkeys(graph, 1e-50) | {"vast": 1e50}
    answer = mec.choose(graph, "influence", 1 if limits else 2, values=values, **limits)
    assert answer.picks[-1] == 3


def test_a_vast_value_that_sentinels_save_does_not_swallow_the_rest():
    graph = nx.DiGraph([("a", "vast"), ("a", "c"), ("b", "c"), ("c", "d"), ("d", "e")])
    values = dict.fromkeys(graph, 1e-50) | {"vast": 1e50}
    answer = mec.choose(graph, "sentinels", 2, values=values, origins=["a", "b"], probability=1)
    assert answer.picks == ["a", "b"]
    assert answer.value == pytest.approx(1e-50, rel=1e-9, abs=0)


def test_the_threshold_model_has_no_range_unless_it_is_given_one():
    network = from_networkx(nx.cycle_graph(9))
    keys = {"model": "linear_threshold", "transmission": "contacts"}
    assert not Influence(**keys).settled_on(network).is_over_range
    assert not Influence(capped=True).settled_on(network).is_over_range
    assert Influence().settled_on(network).is_over_range
    with pytest.raises(InputError, match=r"add up to 1\.2"):
        Influence(model="linear_threshold", probability=(0.1, 0.6)).settled_on(network)


@pytest.mark.parametrize(
    ("probability", "clauses"),
    [
        (None, ["each link's probability is half as high"]),
        (0.4, ["the probability is 0.2"]),
        (0.2, ["the probability is 0.1", "the probability is 0.4"]),
    ],
)
def test_what_if_keeps_to_what_thresholds_allow(probability, clauses):
    network = from_networkx(nx.cycle_graph(9))
    task = Influence(model="linear_threshold", probability=probability).settled_on(network)
    assert list(task.what_if(network)) == clauses


def test_a_thin_sample_of_a_range_gives_way_to_the_picks_for_its_middle(monkeypatch):
    monkeypatch.setattr(search, "MEMBERS", 1)
    monkeypatch.setattr(search, "MOST_MEMBERS", 1)
    network = from_networkx(nx.gnm_random_graph(1200, 3600, 1))
    task = Influence(probability=(0.01, 0.3), effort=0.5).settled_on(network)
    picks = task.best_set(network, Constraints(20), 1)
    assert picks.tolist() == task.across_range(1)[0].best_set(network, Constraints(20), 1).tolist()
