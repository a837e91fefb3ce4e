"""Seeds on contacts, against the model as its definition reads."""

import math
import random
from dataclasses import dataclass
from datetime import date
from itertools import combinations

import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.choosing.spreading_task import SpreadingTask
from tests.graphs import both_directions
from tests.temporal import plain

FOR_GOOD = {"infectious_period": math.inf}


def simulated(rows, directed, seeds, probability, period, runs):
    """The sizes of outbreaks from all seeds together, in which each node draws one period."""
    draw, arcs = random.Random(1), plain.arcs(rows, directed)
    for _ in range(runs):
        start = draw.uniform(rows[0][0], rows[-1][0])
        infectious = {u: (-math.inf, start + draw.expovariate(1 / period)) for u in seeds}
        for time, u, v in arcs:
            begins, ends = infectious.get(u, (0, 0))
            is_exposed = start <= time and begins < time < ends and v not in infectious
            if is_exposed and draw.random() < probability:
                infectious[v] = time, time + draw.expovariate(1 / period)
        yield len(infectious)


@both_directions
@pytest.mark.parametrize("period", [1.5, 6])
def test_the_reach_of_each_number_of_seeds_is_that_of_a_plain_simulation(directed, period):
    contacts, seeds = plain.sequence(1), [3, 0, 6]
    keys = {"probability": 0.6, "infectious_period": period, "directed": directed}
    values = mec.evaluate(contacts, "influence", seeds, **keys).table["value"]
    for count, value in enumerate(values, 1):
        rows = plain.distinct(contacts, directed)
        sizes = [*simulated(rows, directed, seeds[:count], 0.6, period, 8000)]
        assert value == pytest.approx(np.mean(sizes), abs=4.5 * np.std(sizes) / math.sqrt(8000))


def test_more_seeds_than_one_pass_follows():
    """Each seed has a partner of its own, whom it meets when the last outbreak has begun."""
    pairs = [(1, f"seed{i}", f"partner{i}") for i in range(150)]
    contacts = plain.table([(0, "x", "y"), *pairs])
    seeds = [seed for _, seed, _ in pairs]
    answer = mec.evaluate(contacts, "influence", seeds, probability=1, samples=20, **FOR_GOOD)
    assert answer.table["value"].tolist() == [*range(2, 301, 2)]


@both_directions
@pytest.mark.parametrize("seed", range(3))
def test_the_seeds_are_within_2_percent_of_the_best_by_enumeration(directed, seed):
    contacts = plain.sequence(seed, count=14)
    rows, nodes = plain.distinct(contacts, directed), plain.nodes_of(contacts)
    starts = [*range(rows[0][0] + 1, rows[-1][0] + 1)]
    arcs = plain.arcs(rows, directed)

    def reach(seeds):
        reached = ({v for u in seeds for v in plain.infection_times(arcs, u, t)} for t in starts)
        return np.mean([*map(len, reached)])

    keys = {"probability": 1, "directed": directed, "always_search": True}
    answer = mec.choose(contacts, "influence", 2, **keys, **FOR_GOOD)
    assert reach(answer.picks) >= 0.98 * max(map(reach, combinations(nodes, 2)))
    assert answer.value == pytest.approx(reach(answer.picks), rel=0.01)


def test_every_door_follows_the_order_of_time(write, rank):
    """On the summed links `root` reaches all, but its one message comes after the others."""
    rows = [(time, "relay", f"reader{time}") for time in range(1, 6)] + [(6, "root", "relay")]
    path = write("time,sender,receiver\n" + "".join(f"{t},{u},{v}\n" for t, u, v in rows))
    assert mec.maximise_influence(path, 1, probability=1, temporal=False) == ["root"]
    assert mec.maximise_influence(path, 1, probability=1, **FOR_GOOD) == ["relay"]
    assert mec.choose(path, "influence", 1, probability=1).picks == ["relay"]
    assert mec.evaluate(path, "influence", ["root"], probability=1, **FOR_GOOD).value == 2
    printed = rank(path, "--task=influence", "--seeds=1", "--probability=1")
    assert printed.out.splitlines()[1].startswith("1,relay,")
    assert "follows the contacts in their order" in printed.err


def test_constraints_hold():
    contacts, costs = plain.sequence(2), {node: 1 + node % 3 for node in range(8)}
    keys = {"candidates": range(1, 7), "already": [0], "costs": costs, "max_cost": 3}
    picks = mec.choose(contacts, "influence", probability=0.3, effort=0.05, **keys).picks
    assert picks
    assert {*picks} <= {*range(1, 7)}
    assert sum(map(costs.get, picks)) <= 3


def test_a_new_task_that_spreads_refuses_times_until_it_says_that_it_follows_them():
    @dataclass(frozen=True)
    class New(SpreadingTask):
        best_set = outcomes = wording = None

    with pytest.raises(mec.InputError, match="cannot follow"):
        New().settled_on(plain.network(plain.sequence(1)))


def test_a_campaign_may_have_a_start(write, rank):
    days = [f"2024-03-0{day}" for day in (1, 2, 3)]
    rows = "".join(f"{day},{u},{v}\n" for day, u, v in zip(days, "abc", "bcd", strict=True))
    path, keys = write(f"time,sender,receiver\n{rows}"), {"probability": 1, **FOR_GOOD}
    for day, seed, reach in zip(days, "abc", (4, 3, 2), strict=True):
        answer = mec.choose(path, "influence", 1, start=day, **keys)
        assert (answer.picks, answer.value, answer.held_out) == ([seed], reach, None)
    assert mec.maximise_influence(path, 1, start=date(2024, 3, 2), **keys) == ["b"]
    flags = "--seeds=1", "--probability=1", "--infectious-period=inf"
    printed = rank(path, "--task=influence", *flags, f"--option=centrality.start={days[1]}")
    assert printed.out.splitlines()[1].startswith("1,b,")
    with pytest.raises(mec.InputError, match="after the last contact"):
        mec.choose(path, "influence", 1, start="2025-01-01")


def test_it_says_if_the_seeds_reach_nobody_on_the_later_contacts():
    contacts = plain.table([(1, "a", "b"), (2, "a", "c"), (3, "x", "y"), (4, "x", "z")])
    answer = mec.choose(contacts, "influence", 1, probability=1, effort=0.05, **FOR_GOOD)
    assert "The earlier contacts did not clearly tell" in str(answer)
