"""Trained rankings: the example on the plain corpus, and how often luck is taken for skill."""

import hashlib

import networkx as nx
import numpy as np

import mec_experiments as mec
from mec_experiments.config.composition import composed
from mec_experiments.config.settings import check_settings
from mec_experiments.data.dataset import Dataset
from mec_experiments.evaluation.standings import standings
from mec_experiments.sweep.plan import make_plan
from tests.benchmarks.contests import SIR_SAMPLES
from tests.benchmarks.measuring import heading, measured_sweep, reference, row

SWEEPS, FAMILIES = 400, 12


def trained_example(folder):
    measured_sweep(
        folder,
        *("networks=collection", f"networks.collection.path={reference()}/benchmarks/corpus"),
        *("centralities=[katz,degree]", "+centralities.boosted._target_=examples.learned.Boosted"),
        *("processes=sir", f"processes.sir.samples={SIR_SAMPLES}", "detectors=one_level"),
        *("output_dir=out", "figures=false", "tracking.enabled=false"),
    )
    columns = ["metric", "centrality", "networks", "families", "mean", "mean_rank", "p_value"]
    heading(*columns, "verdict")
    for cells in mec.load_results(folder / "out")["leaderboard"][[*columns, "verdict"]].to_numpy():
        row(*(f"{cell:.4g}" if isinstance(cell, float) else cell for cell in cells))


class Lucky:
    """Of two meaningless orders, it takes the one that did better in training.

    That ties the folds together as closely as anything can, since all choose between the same two.
    """

    def fit(self, graphs, targets):
        def agreement(sign):
            return sum(
                np.corrcoef(sign * _noise(graph), [known[node] for node in graph])[0, 1]
                for graph, known in zip(graphs, targets, strict=True)
            )

        self.sign = max((1, -1), key=agreement)

    def score(self, graph):
        return dict(zip(graph, self.sign * _noise(graph), strict=True))


def _noise(graph):
    digest = hashlib.sha256(repr(sorted(graph.edges)).encode()).digest()
    return np.random.default_rng([*digest]).random(len(graph))


def network(seed):
    return nx.barabasi_albert_graph(30, 2, seed=seed)


def trained_luck(folder):
    """The stages of real sweeps, each with new networks and a new seed, run in this process."""
    overrides = "centralities=random", "processes=sir", "processes.sir.samples=100"
    config = composed([*overrides, f"cache_dir={folder}"])
    config["centralities"]["lucky"] = {"_target_": f"{__name__}.Lucky"}
    found = {"imprecision": [], "kendall_tau": []}
    for sweep in range(SWEEPS):
        networks = {
            f"n{i}": {"_target_": f"{__name__}.network", "seed": sweep * FAMILIES + i}
            for i in range(FAMILIES)
        }
        plan = make_plan(check_settings(config | {"networks": networks, "seed": sweep}))
        results = {
            stage: _dataset(stage) for stage in plan.stages if stage.network and not stage.inputs
        }
        curves = [
            stage.evaluate(results) for keys, (stage,) in plan.rows["curves"] if "process" in keys
        ]
        values = {
            "imprecision": [
                -each.estimates[each.metrics.index("imprecision")][0].mean() for each in curves
            ],
            "kendall_tau": [each.overall["kendall_tau"] for each in curves],
        }
        for metric, merits in values.items():
            table = np.reshape(merits, (FAMILIES, 2))  # random, and then lucky
            rows = standings(table, [*networks], False, np.array([False, True]))
            found[metric].append([rows[column]["differs_from_best"] for column in (0, 1)])
    heading("Metric", "Sweeps", "Found better than `random`", "Found worse")
    for metric, verdicts in found.items():
        row(metric, SWEEPS, *(f"{100 * share:.1f} %" for share in np.mean(verdicts, axis=0)))


def _dataset(stage):
    return Dataset(stage.function(**stage.arguments))
