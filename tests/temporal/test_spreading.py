"""Outbreaks on contacts, against a plain simulation and against tsir's published means."""

import math

import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.problems.spreaders.on_contacts import temporal_power
from mec_experiments.spreading.temporal.severity import contact_probability
from tests.graphs import both_directions
from tests.temporal import plain

CERTAIN = {"probability": 1, "infectious_period": math.inf}


@both_directions
@pytest.mark.parametrize(("seed", "nodes", "count"), [(1, 8, 25), (2, 70, 200), (3, 200, 500)])
def test_certain_outbreaks_are_what_paths_in_time_reach(directed, seed, nodes, count):
    contacts = plain.sequence(seed, nodes, count)
    listed = plain.arcs(plain.distinct(contacts, directed), directed)
    for start in (-1, 3, 3.5):
        power = mec.temporal_spreading_power(
            contacts, **CERTAIN, start=start, directed=directed, samples=3
        )
        assert power == {u: len(plain.infection_times(listed, u, start)) for u in power}
    assert sorted(power) == plain.nodes_of(contacts)


@both_directions
@pytest.mark.parametrize(
    ("probability", "period", "start"), [(0.5, 4.0, None), (1, 1.5, 0), (0.3, math.inf, None)]
)
def test_spreading_power_agrees_with_a_plain_simulation(directed, probability, period, start):
    contacts = plain.sequence(4)
    keys = {"probability": probability, "infectious_period": period, "start": start}
    power = mec.temporal_spreading_power(contacts, **keys, directed=directed, samples=40_000)
    rows = plain.distinct(contacts, directed)
    for node, ours in power.items():
        runs = plain.simulate(rows, directed, [node], probability, period, 3000, start)
        sizes = [*map(len, runs)]
        assert ours == pytest.approx(np.mean(sizes), abs=4 * np.std(sizes) / 3000**0.5 + 1e-3)


def test_a_node_recovers_counted_from_its_own_infection():
    contacts = plain.table([(10, "a", "b"), (12, "b", "c")])
    keys = {"probability": 1, "infectious_period": 5, "start": 9, "directed": True}
    power = mec.temporal_spreading_power(contacts, **keys, samples=200_000)
    assert power["a"] == pytest.approx(1 + math.exp(-1 / 5) * (1 + math.exp(-2 / 5)), abs=0.01)
    assert power["b"] == pytest.approx(1 + math.exp(-3 / 5), abs=0.01)
    assert power["c"] == 1


def test_an_earlier_infection_can_block_a_path():
    """Through x, b is infected so early that it has mostly recovered when it meets the crowd."""
    rows = [(1, "a", "x"), (1.001, "x", "b"), (3, "a", "b")]
    rows += [(3.001, "b", f"c{i}") for i in range(30)]
    keys = {"probability": 1, "infectious_period": 2, "start": 1, "samples": 40_000}
    power = mec.temporal_spreading_power(plain.table(rows), **keys)
    assert power["a"] == pytest.approx(3 + 30 * math.exp(-1), abs=0.3)


def test_shards_and_the_order_of_rows_change_no_bit():
    contacts = plain.sequence(5, 100, 600, 50)
    keys = {"infectious_period": "30%", "samples": 90, "seed": 1}
    network, shuffled = (plain.network(t) for t in (contacts, contacts[::-1]))
    whole = temporal_power(network, 0.4, **keys)
    parts = [temporal_power(shuffled, 0.4, **keys, shard=s) for s in (range(7), range(7, 20))]
    assert np.array_equal(whole.batches, np.concatenate([part.batches for part in parts]))
    assert whole.samples == sum(part.samples for part in parts) == 90


def test_dates_and_periods_with_units_give_what_seconds_give():
    contacts = plain.sequence(6).assign(time=lambda table: table["time"] * 3600)
    dated = contacts.assign(time=pd.to_datetime(contacts["time"], unit="s"))
    expected = mec.temporal_spreading_power(
        contacts, probability=0.5, infectious_period=7200, start=3600
    )
    for period in ("2h", "120 minutes", pd.Timedelta(hours=2)):
        keys = {"infectious_period": period, "start": "1970-01-01 01:00"}
        assert mec.temporal_spreading_power(dated, probability=0.5, **keys) == expected
    with pytest.raises(mec.InputError, match="unit of the times is not known"):
        mec.temporal_spreading_power(contacts, probability=0.5, infectious_period="2h")


@pytest.mark.parametrize("period", [0, -1, "2m", "soon", math.nan, "", "0d"])
def test_a_period_that_is_none_is_refused(period):
    with pytest.raises(mec.InputError, match="infectious_period"):
        mec.temporal_spreading_power(plain.sequence(1), probability=0.5, infectious_period=period)


@pytest.mark.parametrize("severity", [0.05, 0.25, 0.8])
def test_a_severity_is_its_share_of_the_infections_at_probability_one(severity):
    contacts = plain.sequence(7, 150, 3000, 400)
    network = plain.network(contacts)
    p = contact_probability(network, infectious_period="50%", severity=severity)

    def infections(p):
        keys = {"probability": p, "infectious_period": "50%", "samples": 4000}
        return np.mean([*mec.temporal_spreading_power(contacts, **keys).values()]) - 1

    assert infections(p) / infections(1) == pytest.approx(severity, rel=0.08)


@pytest.mark.parametrize(
    ("name", "probability", "mean", "error"),
    [
        ("hospital", 0.01, 14.02, 0.06),
        ("hospital", 0.1, 33.94, 0.09),
        ("primary_school", 0.01, 35.39, 0.15),
        ("high_school_2013", 0.03, 81.24, 0.30),
        ("gallery_2009_04_28", 0.5, 9.60, 0.06),
        ("uci_messages", 0.3, 151.9, 1.1),
        ("escorts", 0.3, 135.0, 1.6),
    ],
)
def test_mean_outbreaks_agree_with_tsir(reference, name, probability, mean, error):
    """Holme's simulator gave these from 100,000 outbreaks each."""
    path = reference / "benchmarks" / "contacts" / f"{name}.csv.gz"
    network = plain.network(path, directed=False)
    samples = 1000 if network.nodes > 10_000 else 4000
    power = temporal_power(network, probability, infectious_period="50%", samples=samples, seed=1)
    ours = power.batches.mean(axis=1) / (samples / 20)
    assert ours.mean() == pytest.approx(mean, abs=3 * math.hypot(error, ours.std(ddof=1) / 20**0.5))
    assert ours.mean() == pytest.approx(mean, rel=0.03)
