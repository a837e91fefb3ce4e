"""Trained rankings, generators with copies, and GPUs."""

import random

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.config.composition import composed
from mec_experiments.config.settings import check_settings
from mec_experiments.errors import InputError
from mec_experiments.plugins.training import LEARNT, SCORED, TARGETS
from mec_experiments.sweep.plan import make_plan, network_stages

pytestmark = pytest.mark.usefixtures("warm_workers")
# A network is known by its number of nodes. Two neighbours are a family.
GRAPHS = {f"n{i}": nx.barabasi_albert_graph(30 + i, 2, seed=i) for i in range(6)}
NETWORKS = {name: {"graph": g, "family": f"f{int(name[1]) // 2}"} for name, g in GRAPHS.items()}
SIR = "processes=sir", "processes.sir.samples=100"
GENERATOR = "+networks.ba={_target_: networkx.barabasi_albert_graph, n: 20, m: 2, copies: 3}"
MINE = f"+centralities.mine._target_={__name__}.Memory"


class Memory:
    """It knows the targets of the graphs that it has seen, and ties all nodes of any other."""

    def fit(self, graphs, targets):
        self.seen = {frozenset(g.edges): known for g, known in zip(graphs, targets, strict=True)}

    def score(self, graph):
        return self.seen.get(frozenset(graph.edges), dict.fromkeys(graph, 0))


@pytest.fixture
def sweep(tmp_path):
    def call(*overrides, out="out", **objects):
        places = f"output_dir={tmp_path}/{out}", f"cache_dir={tmp_path}/cache_{out}"
        quiet = "tracking.enabled=false", "figures=false", "cluster.cpus=1", "overwrite=true"
        return mec.run_sweep("centralities=degree", *places, *quiet, *overrides, **objects)

    return call


def models():
    """They have no module that a worker could import, like classes in a notebook."""

    class Witness:
        """Its scores have a bit for each size of graph that it has learnt from."""

        def fit(self, graphs, targets):
            self.sizes = sum(2 ** (len(graph) - 20) for graph in graphs)

        def score(self, graph):
            return dict.fromkeys(graph, self.sizes)

    class Echo:
        """Its scores are the targets of its first graph, and -1 for a node without one."""

        def fit(self, graphs, targets):
            self.known = targets[0]

        def score(self, graph):
            return {node: self.known.get(node, -1) for node in graph}

    class Dice:
        def fit(self, graphs, targets):
            self.offset = random.random()

        def score(self, graph):
            return {node: self.offset + random.random() for node in graph}

    return Witness, Echo, Dice


Witness, Echo, Dice = models()


def scores_of(results, centrality):
    return (
        results["scores"].query("centrality == @centrality").set_index(["network", "node"])["score"]
    )


def test_no_model_scores_a_family_that_it_has_seen(sweep):
    networks = NETWORKS | {"copy": GRAPHS["n0"], "unreadable": {"_target_": "networkx.null_graph"}}
    centralities = {"witness": Witness, "memory": {"_target_": f"{__name__}.Memory", "folds": 2}}
    results = sweep(*SIR, networks=networks, centralities=centralities)
    assert results["failures"]["network"].tolist() == ["unreadable"]
    sizes = [len(graph) for graph in (*GRAPHS.values(), GRAPHS["n0"])]
    for name, graph in (GRAPHS | {"copy": GRAPHS["n0"]}).items():
        others = [size for size in sizes if size // 2 != len(graph) // 2]
        assert {*scores_of(results, "witness")[name]} == {sum(2 ** (n - 20) for n in others)}
    assert {*scores_of(results, "memory")} == {0}
    board = results["leaderboard"].query("centrality == 'memory' and metric == 'kendall_tau'")
    assert board[["mean", "yardstick", "networks"]].to_numpy().tolist() == [[0, False, 7]]
    costs = pd.read_csv(results.folder / "costs.csv")
    assert (costs["training"].notna() == (costs["centrality"] != "degree")).all()


def test_training_networks_are_not_judged_and_their_targets_have_other_samples(sweep):
    centralities = {"echo": {"_target_": Echo, "train": ["n0"]}}
    two = {name: GRAPHS[name] for name in ("n0", "n1")}
    trained = sweep(*SIR, networks=two, centralities=centralities)
    for table in ("networks", "curves", "scores", "spreading_power"):
        assert {*trained[table]["network"]} == {"n1"}
    learnt = scores_of(trained, "echo")["n1"]
    power = sweep(*SIR, networks=two)["spreading_power"].query("network == 'n0'").set_index("node")
    errors = (learnt[power.index] - power["power"]) / power["stderr"]
    assert 0.2 < errors.abs().max() < 6


def test_targets_are_the_known_labels_alone(sweep, tmp_path):
    (labels := tmp_path / "labels.csv").write_text("node,label\n0,yes\n1,no\n2,yes\n")
    process = "processes=ground_truth", f"processes.ground_truth.path={labels}"
    two = {name: GRAPHS[name] for name in ("n0", "n1")}
    scores = scores_of(sweep(*process, networks=two, centralities={"echo": Echo}), "echo")["n1"]
    assert scores[scores >= 0].to_dict() == {"0": 1, "1": 0, "2": 1}


@pytest.mark.slow
def test_the_tables_are_the_same_on_any_workers(sweep):
    objects = {"networks": NETWORKS, "centralities": {"dice": Dice}}
    alone = sweep(*SIR, "repeats=2", **objects)
    on_ray = sweep(*SIR, "repeats=2", "cluster=local", "cluster.cpus=2", out="ray", **objects)
    assert scores_of(alone, "dice").is_unique
    for table in ("scores", "curves", "leaderboard"):
        pd.testing.assert_frame_equal(alone[table], on_ray[table], check_exact=True)


@pytest.mark.slow
def test_a_cluster_without_a_gpu_says_so(sweep, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    with pytest.raises(InputError, match=r"mine\.gpus is 1, but no node of the cluster has a GPU"):
        sweep(*SIR, MINE, "+centralities.mine.gpus=1", networks=NETWORKS)


def settings_of(*overrides):
    return check_settings(composed(["networks=karate", "centralities=degree", *SIR, *overrides]))


def test_copies_have_seeds_of_their_own_and_are_one_family():
    settings = settings_of(GENERATOR, "+networks.own={_target_: networkx.path_graph, n: 5}")
    copies = [entry for entry in settings.networks if entry.key == "networks.ba"]
    assert [entry.name for entry in copies] == ["ba_1", "ba_2", "ba_3"]
    assert {entry.described["family"] for entry in copies} == {"ba"}
    assert len({entry.described["seed"] for entry in copies}) == 3
    for entry in copies:
        network = network_stages(settings)[entry.name].evaluate({})
        graph = nx.barabasi_albert_graph(20, 2, seed=entry.described["seed"])
        assert {*zip(*network.link_list()[:2], strict=True)} == {*graph.edges}
    assert len(settings_of("networks=lfr", "+networks.lfr.copies=2").networks) == 2


def test_train_may_name_an_entry_with_copies():
    plan = make_plan(settings_of(GENERATOR, MINE, "+centralities.mine.train=ba"))
    (fold,) = plan.folds.values()
    learnt = {f"{role}ba_{number}" for role in (LEARNT, TARGETS) for number in (1, 2, 3)}
    assert {*fold.inputs} == {*learnt, f"{SCORED}karate"}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ((), "needs two families"),
        (("+centralities.mine.train=[karat]",), "'karat' is not among the networks"),
        (("+centralities.mine.train=[karate]",), "none is left to judge"),
        ((GENERATOR, "+centralities.mine.train=[ba_1]"), "of one family with ba_2"),
        ((GENERATOR, "+centralities.mine={train: [ba], folds: 3}"), "no `folds`"),
        (("+centralities.mine.folds=1",), "folds"),
        (("+centralities.mine.depth=1",), "depth"),
        (("+centralities.mine.gpus=1.5",), "whole number"),
        (("+networks.karate.copies=2",), "is for generators"),
    ],
)
def test_mistakes_are_refused_before_any_work(overrides, message):
    with pytest.raises(InputError, match=message):
        make_plan(settings_of(MINE, *overrides))


def test_a_model_needs_a_process_with_a_truth():
    with pytest.raises(InputError, match="true value for each node"):
        check_settings(composed([MINE, "processes=linear_threshold"]))


@pytest.mark.parametrize("model", [Memory, f"{__name__}.Memory"])
def test_a_model_needs_a_sweep(model):
    with pytest.raises(InputError, match="has to be trained"):
        mec.centrality(GRAPHS["n0"], model)
