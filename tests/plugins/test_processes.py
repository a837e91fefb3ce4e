"""A plug-in process with a value per node, and with several settings."""

from copy import deepcopy

import networkx as nx
import pytest
from scipy.stats import kendalltau

import mec_experiments as mec
from mec_experiments.config.entries import make_entry
from mec_experiments.results.contests.omissions import omissions
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.joining import check_compatible
from mec_experiments.results.tables import open_results

GRAPH = nx.relabel_nodes(nx.powerlaw_cluster_graph(60, 2, 0.3, seed=1), str)
HERE = "tests.plugins.test_processes"


def within(graph, hops=1, *, less=0):
    return {u: len(nx.ego_graph(graph, u, hops)) - less for u in graph}


def covered(graph, chosen, *, hops, skipped=()):
    reached = nx.multi_source_dijkstra_path_length(graph, set(chosen), hops)
    return len(reached.keys() - set(skipped)) / len(graph)


def optional(graph, chosen=None, settings=None):
    return within(graph)


def seeded(graph, seed=None):
    return {}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("processes")
    results = mec.run_sweep(
        *("centralities=[degree,collective_influence,vote_rank]", "processes=[]"),
        "+centralities.score={like: collective_influence, adaptive: false}",
        "+centralities.order={like: collective_influence, adaptive: true}",
        f"+processes.ball={{_target_: {HERE}.within, settings: {{hops: [1, 2]}}}}",
        f"+processes.negative={{_target_: {HERE}.within, less: 5}}",
        f"+processes.mistaken._target_={HERE}.optional",
        f"+processes.cover={{_target_: {HERE}.covered, skipped: ['0'], settings: {{hops: [0,9]}}}}",
        *("fractions=[0.1,0.5]", "detectors=one_level", "flows=link_teleportation"),
        *("tracking.enabled=false", "figures=false", "cluster.cpus=1"),
        *(f"output_dir={folder}/out", f"cache_dir={folder}/cache"),
        networks={"g": GRAPH},
        centralities={"listed": lambda graph: sorted(graph), "ball": within},
    )
    return results, folder / "out"


def values(results, centrality, setting, metric):
    query = "centrality == @centrality and setting == @setting and metric == @metric"
    return results["curves"].query(query)["value"].tolist()


@pytest.mark.parametrize("hops", [1, 2])
def test_a_value_per_node_gets_the_metrics_of_single_spreaders(swept, hops):
    results, setting, truth = swept[0], f"hops={hops}", within(GRAPH, hops)
    ranked = results["scores"].query("centrality == 'degree'").sort_values("rank")
    found, best = [truth[u] for u in ranked["node"]], sorted(truth.values(), reverse=True)
    assert values(results, "degree", setting, "imprecision") == pytest.approx(
        [1 - sum(found[:size]) / sum(best[:size]) for size in (6, 30)]
    )
    tau = kendalltau(ranked["score"], found).statistic
    assert values(results, "degree", setting, "kendall_tau") == pytest.approx([tau])
    assert (values(results, "degree", setting, "overlap") == [1, 1]) == (hops == 1)
    powers = results["spreading_power"].query("setting == @setting")
    assert dict(zip(powers["node"], powers["power"], strict=True)) == truth


def test_the_values_are_computed_once_for_all_rankings(swept):
    timings = (swept[1] / "timings.csv").read_text().splitlines()
    # One call of the function, and one stage that makes a table of its result.
    assert sum(",process,ball hops=2," in line for line in timings) == 2


def test_a_list_outside_the_settings_stays_one_argument(swept):
    assert values(swept[0], "degree", "skipped=['0'],hops=9", "reach") == [59 / 60] * 2
    assert values(swept[0], "degree", "skipped=['0'],hops=0", "reach") == [5 / 60, 29 / 60]


def test_wrong_values_say_what_to_do(swept):
    messages = "".join(swept[0]["failures"]["message"])
    assert "no negative value" in messages
    assert "put a * after the graph" in messages


def test_collective_influence_is_a_score_for_tau_and_an_order_for_its_top(swept):
    for metric, same, other in ("kendall_tau", "score", "order"), ("imprecision", "order", "score"):
        default, *readings = (
            values(swept[0], name, "hops=2", metric)
            for name in ("collective_influence", same, other)
        )
        assert default == readings[0] != readings[1]


@pytest.mark.parametrize(
    ("function", "keys", "takes_seeds"),
    [("within", {}, False), ("seeded", {}, False), ("optional", {"settings": [1]}, True)],
)
def test_the_signature_tells_whether_a_process_takes_seeds(function, keys, takes_seeds):
    entry = make_entry("processes", "mine", {"_target_": f"{HERE}.{function}", **keys})
    assert bool(entry.process.truths) != takes_seeds
    assert entry.arguments["keywords"] == keys


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"settings": [1, 2]}, "must list values by key"),
        ({"settings": {"hop": [1]}}, "unknown key"),
        ({"settings": {"hops": [1, 1]}}, "twice"),
        ({"metric": "size"}, "Drop metric"),
    ],
)
def test_wrong_keys_are_refused_before_any_work(keys, message):
    with pytest.raises(mec.InputError, match=message):
        make_entry("processes", "mine", {"_target_": f"{HERE}.within", **keys})


def test_rankings_that_are_only_an_order_are_marked(swept):
    stored = open_results(swept[1])
    verdicts = Verdicts(stored, stored.rows("leaderboard"))
    assert verdicts.orders == {"order", "vote_rank", "listed"}
    assert any(note.endswith("'listed', 'order', 'vote_rank'.") for note in omissions(verdicts))


def test_the_readings_of_collective_influence_share_a_report_only_where_they_agree(swept):
    stored = open_results(swept[1])
    (new,), old = stored.about, deepcopy(stored.whole) | {"folder": "old"}
    del old["config"]["centralities"]["collective_influence"]["adaptive"]  # as in release 0.4
    with pytest.raises(mec.InputError, match="where a metric needs scores"):
        check_compatible([([old, new | {"folder": "new"}], stored.networks)])
    check_compatible([([old, new | {"folder": "new", "metrics": []}], stored.networks)])
