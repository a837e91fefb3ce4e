"""The scenario past, and the processes on contacts, in real sweeps."""

import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.data.convert import to_contact_table
from mec_experiments.data.rewiring import rewire
from mec_experiments.data.scenarios.false_links import add_false_links
from mec_experiments.data.scenarios.missing_links import hide_links
from mec_experiments.data.timed import split_in_time
from mec_experiments.data.ward import ward
from mec_experiments.errors import UndefinedError
from tests.commands import sweep, table
from tests.temporal import plain

PLUGIN = """
def last_seen(G, contacts):
    times = contacts.melt("time").groupby("value")["time"].max()
    return {node: times.get(node, -1) for node in G}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Three sequences with one past. `late` has no contact in it."""
    folder = tmp_path_factory.mktemp("past")
    contacts = to_contact_table(ward(people=30, days=2))
    contacts = contacts.assign(time=np.arange(len(contacts)) * 10.0)[:800]
    is_future = contacts.index >= 400
    contacts.loc[is_future & (contacts["source"] == "1"), "source"] = "late"
    other = contacts.copy()
    other.loc[is_future, ["source", "target"]] = contacts[["target", "source"]][:399:-1].to_numpy()
    other.loc[is_future, "time"] *= 3
    # With the same links before and after, only the times tell the past from the whole.
    again = pd.concat([contacts[:400], contacts[:400].assign(time=contacts["time"] + 5000)])
    (folder / "data").mkdir()
    for name, sequence in {"one": contacts, "other": other, "again": again}.items():
        sequence.to_csv(folder / "data" / f"{name}.csv", index=False)
    (folder / "data" / "index.csv").write_text(
        "name,time_unit,directed\none,minute,no\nother,minute,no\nagain,1min,no"
    )
    (folder / "mine.py").write_text(PLUGIN)
    sweep(
        folder,
        *("experiment=benchmark_temporal", "networks.collection.path=data", "fractions=[0.1,0.2]"),
        "processes=[temporal_sir,temporal_immunisation,immunisation]",
        "processes.temporal_sir.infectious_period=1d",
        "processes.temporal_immunisation.probabilities=0.2",
        "+centralities.mine._target_=mine.last_seen",
        *("centralities.tailored.effort=0.1", "figures=true"),
    )
    return folder


def halves(folder, name):
    contacts = mec.read_contacts(folder / "data" / f"{name}.csv", time_unit="minute")
    nodes = plain.nodes_of(contacts)
    everybody = plain.table([(0, node, node) for node in nodes])
    parts = [pd.concat([part, everybody]) for part in (contacts[:400], contacts[400:])]
    for part in parts:
        part.attrs = contacts.attrs
    return parts


@pytest.mark.slow
def test_changing_the_future_changes_no_score(folder):
    scores = (
        table(folder, "scores").drop(columns="network").groupby(table(folder, "scores")["network"])
    )
    one, other = (scores.get_group(name).reset_index(drop=True) for name in ("one", "other"))
    pd.testing.assert_frame_equal(one, other, check_exact=True)
    assert {"tailored", "mine", "temporal_closeness_reversed"} <= {*one["centrality"]}
    assert {*one["scenario"]} == {"past=0.5"}
    curves = table(folder, "curves").query("metric == 'imprecision'").groupby("network")["value"]
    assert curves.mean()["one"] != curves.mean()["other"]
    assert table(folder, "failures").empty


@pytest.mark.slow
@pytest.mark.parametrize("network", ["one", "again"])
@pytest.mark.parametrize("name", ["recent_contacts", "temporal_katz", "degree"])
def test_rankings_are_those_of_the_first_half_alone(folder, network, name):
    scores = table(folder, "scores").query("network == @network and centrality == @name")
    expected = mec.centrality(halves(folder, network)[0], name)
    assert dict(zip(scores["node"], scores["score"], strict=True)) == expected
    assert expected.get("late", 0) == 0


@pytest.mark.slow
def test_processes_run_on_the_second_half_alone(folder):
    future = halves(folder, "one")[1]
    power = table(folder, "spreading_power").query("network == 'one'").set_index("node")
    keys = {"probability": power["parameter"].iloc[0], "infectious_period": 1440}
    expected = pd.Series(mec.temporal_spreading_power(future, **keys, samples=20_000))
    assert ((power["power"] - expected[power.index]).abs() <= 4 * power["stderr"] + 1e-9).all()
    own = "network == 'one' and centrality == 'degree'"
    picks = table(folder, "scores").query(f"{own} and rank <= 6")["node"].tolist()
    curves = table(folder, "curves").query(f"{own} and process == 'temporal_immunisation'")
    outbreak, nodes = curves.query("fraction == 0.2").iloc[0], len(power)
    value = mec.evaluate(future, "immunisation", picks, probability=0.2).value / nodes
    assert round(0.2 * nodes) == 6
    assert outbreak["value"] == pytest.approx(value, abs=4 * outbreak["stderr"])


@pytest.mark.slow
def test_a_network_without_times_fails_alone_and_past_has_no_loss(tmp_path):
    grid = "centralities=[degree,recent_contacts]", "processes=temporal_sir", "detectors=one_level"
    grid += "networks=[ward,karate]", "scenarios=[complete,past]", "figures=true"
    assert "needs the times of contacts" in sweep(tmp_path, *grid, code=1).stderr
    judged = table(tmp_path, "curves").query("metric == 'imprecision'")
    assert {*judged["network"]} == {"ward"}
    assert {*judged["scenario"]} == {"complete", "past=0.5"}
    assert not (tmp_path / "out" / "tables" / "losses.parquet").exists()


def test_the_cut_goes_by_count_and_keeps_simultaneous_contacts_together():
    rows = [(time, 0, node) for node, time in enumerate([1, 2, 3, 3, 3, 1000], 1)]
    network = plain.network(plain.table(rows), "weight")
    earlier, later = split_in_time(network, 0.5)
    assert (earlier.contacts.times.tolist(), earlier.links, earlier.nodes) == ([1, 2], 2, 7)
    assert later.contacts.times.tolist() == [3, 3, 3, 1000]
    with pytest.raises(UndefinedError, match="too many share the first time"):
        split_in_time(later, 0.5)


@pytest.mark.parametrize(
    ("change", "keys"),
    [(hide_links, {"share": 0.4}), (add_false_links, {"count": 9}), (rewire, {"fraction": 0.5})],
)
def test_changed_links_take_their_times_along(change, keys):
    def times_by_link(network):
        return to_contact_table(network).groupby(["source", "target"])["time"].agg(tuple)

    network = plain.network(plain.sequence(1, 20, 90, 1000), "weight")
    changed = change(network, **keys, seed=1)
    before, after = times_by_link(network), times_by_link(changed)
    assert len(after) == changed.links
    assert {*after.index} != {*before.index}
    assert {*after} <= {*before}
    assert changed.link_list()[2].sum() == len(changed.contacts)
