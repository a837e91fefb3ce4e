"""The optimisers beside published records, at their defaults and on one core."""

import array
import gzip
from functools import partial
from itertools import product
from statistics import fmean, geometric_mean

import networkx as nx
import numpy as np
import pandas as pd
from scipy.integrate import simpson

import mec_experiments as mec
from mec_experiments.api.spreading import FRACTIONS
from mec_experiments.centralities.degree import degree
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.tailored import search as tailored_search
from mec_experiments.data.convert import from_networkx
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.cascade.model import judge_cascade
from mec_experiments.problems.cascade.search import best_seeds
from mec_experiments.problems.spreaders.model import spreading_power
from mec_experiments.problems.threshold.activation import Activation, cascade_greedy
from mec_experiments.problems.threshold.model import judge_seeds
from tests.benchmarks.kernels import as_graph
from tests.benchmarks.measuring import heading, load, once, peak_megabytes, reference, row, seconds
from tests.graphs import PAPER
from tests.optimisers.plain import activated, largest_components


def records(task, names=None):
    home = reference() / "benchmarks" / task
    for record in pd.read_csv(home / "index.csv").itertuples():
        if names and record.name not in names:
            continue
        graph = nx.empty_graph(record.nodes)
        with gzip.open(home / f"{record.name}.txt.gz") as file:
            graph.add_edges_from(np.loadtxt(file, dtype=int).tolist())
        yield record, graph


def dismantling(_):
    """MIND's area: Simpson's rule from the first removal until under a tenth is left."""
    heading("Network", "Links", "Ours", "MIND", "Ratio", "Time", "Memory")
    mec.centrality(nx.karate_club_graph(), "dismantling")
    ratios = []
    for record, graph in records("dismantling"):
        before = peak_megabytes(reset=True)
        scores, spent = once(mec.centrality, graph, "dismantling")
        costs = seconds(spent), f"{max(0, peak_megabytes() - before):,.0f} MB"
        order = sorted(scores, key=scores.get, reverse=True)
        shares = np.array(largest_components(graph, order)) / len(graph)
        area = simpson(shares[: np.argmax(shares < 0.1) + 1], dx=1)
        ratios.append(area / record.mind_auc)
        areas = (f"{value:,.1f}" for value in (area, record.mind_auc))
        row(record.name, f"{record.links:,}", *areas, f"{ratios[-1]:.3f}", *costs)
    print(f"\nGeometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}.")


def target_sets(_):
    heading("Network", "Ours", "Record", "Time", "Allowed")
    mec.target_set(nx.karate_club_graph())
    ratios = []
    for record, graph in records("target_sets"):
        found, spent = once(mec.target_set, graph)
        assert len(activated(graph, found)) == len(graph)
        ratios.append(len(found) / record.best_known)
        allowed = seconds(max(100, len(graph) / 100))
        row(record.name, f"{len(found):,}", f"{record.best_known:,}", seconds(spent), allowed)
    print(f"\nGeometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}.")


def influence(_):
    """NetHEPT with 50 seeds. CyNetDiff judges, and each row is the mean of three searches.

    Times begin with a graph of each side's own type. Each of PyNetIM's methods gets more effort
    until it has the quality asked for.
    """
    import pynetim
    from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

    links = pd.read_csv(reference() / "benchmarks" / "influence" / "NetHEPT.csv.gz")
    links = links.sort_values(["source", "target"])
    graph = nx.empty_graph(links[["source", "target"]].max(axis=None) + 1, nx.DiGraph)
    graph.add_weighted_edges_from(links.itertuples(index=False))
    starts = np.searchsorted(links["source"], np.arange(len(graph)))
    arcs = [array.array("I", values.tolist()) for values in (starts, links["target"])]
    chances = array.array("f", links["probability"])
    judges = {
        "independent_cascade": IndependentCascadeModel(*arcs, activation_probs=chances, rng=1),
        "linear_threshold": LinearThresholdModel(*arcs, influence=chances, rng=1),
    }
    ends = list(zip(links["source"].tolist(), links["target"].tolist(), strict=True))
    theirs = pynetim.IMGraph(ends, links["probability"].tolist(), directed=True, renumber=False)
    network = from_networkx(graph, "weight")
    epsilons, counts = (0.3, 0.2, 0.14, 0.1, 0.07, 0.05), range(31, 45)
    ladders = {
        "IMM": (epsilons, lambda m, x, s: pynetim.IMMAlgorithm(theirs, m, x, 1, s).run(50)),
        "TIM+": (epsilons, lambda m, x, s: pynetim.TIMPlusAlgorithm(theirs, m, x, 1, s).run(50)),
        "OPIM-C": ([0.01], lambda m, x, s: pynetim.OPIMCAlgorithm(theirs, m, s).run(50, x)),
        "RIS": (
            [int(2 ** (count / 2)) for count in counts],
            lambda m, x, s: pynetim.BaseRISAlgorithm(theirs, m, s).run(50, x),
        ),
    }

    def ours(model, seed):
        return mec.maximise_influence(graph, 50, probability="weight", model=model, seed=seed)

    def converted(model, seed):
        return best_seeds(
            network, Constraints(50), [network.weights.copy()], model, 0.01, 1, seed
        ).tolist()

    def judged(judge, seeds, batches):
        """It sums in single precision, which loses nodes past a few thousand runs."""
        return fmean(judge.compute_marginal_gains(list(seeds), [], 5000)[0] for _ in range(batches))

    def tried(judge, search):
        runs = [once(search, seed) for seed in (1, 2, 3)]
        spreads = [judged(judge, seeds, 1) for seeds, _ in runs]
        return fmean(spreads), fmean(spent for _, spent in runs)

    heading("Model", "Method", "Spread", "Time")
    for (model, judge), short, quality in zip(
        judges.items(), ("IC", "LT"), (1292, 1695), strict=True
    ):
        spread = judged(judge, ours(model, 42), 10)
        row(model, "ours, default seed, 50,000 runs", f"{spread:,.1f}", "")
        for name, search in ("ours", converted), ("ours, from a networkx graph", ours):
            spread, spent = tried(judge, partial(search, model))
            row(model, name, f"{spread:,.1f}", seconds(spent))
        for name, (efforts, search) in ladders.items():
            for effort in efforts:
                spread, spent = tried(judge, partial(search, short, effort))
                if spread >= quality or spent > 5:
                    break
            row(model, f"{name}, {effort:,}", f"{spread:,.1f}", seconds(spent))


def activation(_):
    """The mean over the fractions 0.01 to 0.2, at t = 0.5."""
    heading("Network", "degree", "cascade_greedy", "Time", "tailored", "Time")
    means = []
    for name in PAPER:
        network = load(name)
        greedy, first = once(cascade_greedy, network, seed=42)
        own = {"threshold": 0.5, "fractions": FRACTIONS}
        task = Activation(threshold=0.5)
        tailored, second = once(
            tailored_search, network, task=task, fractions=FRACTIONS, effort=1, seed=42
        )
        rankings = (rank(network, x, seed=42) for x in (degree(network), greedy, tailored))
        means.append([judge_seeds(network, x, **own)["activation"].value.mean() for x in rankings])
        texts = [f"{mean:.3f}" for mean in means[-1]]
        row(name, *texts[:2], seconds(first), texts[2], seconds(second))
    print("\nMeans:", *(f"{mean:.4f}" for mean in np.mean(means, axis=0)))


def transmission(_):
    """Outbreaks from the top 1 % and from the top node, with random weights, beside CyNetDiff's."""
    from cynetdiff.models import IndependentCascadeModel

    heading("Network", "Transmission", "Seeds", "Ours", "CyNetDiff", "Standard errors apart")
    for name, rule in product(
        ("copenhagen", "polblogs"), ("weighted_cascade", "weight", "contacts")
    ):
        graph, random = as_graph(load(name)), np.random.default_rng(1)
        nx.set_edge_attributes(graph, {x: random.uniform(0, 0.2) for x in graph.edges}, "weight")
        network, matrix = from_networkx(graph, "weight"), nx.to_scipy_sparse_array(graph)
        weights, entering = matrix.data, matrix.sum(axis=0)[matrix.indices]
        chances = {"weight": weights, "contacts": 1 - 0.5**weights}.get(rule, weights / entering)
        arcs = [array.array("I", own.tolist()) for own in (matrix.indptr[:-1], matrix.indices)]
        peer = IndependentCascadeModel(*arcs, activation_probs=array.array("f", chances), rng=1)
        ranking = rank(network, degree(network), seed=1)
        own, top = {"transmission": rule, "samples": 10_000, "seed": 1}, ranking.order[0]
        cascade = judge_cascade(network, ranking, 0.5, fractions=[0.01], **own)["outbreak"]
        power = spreading_power(network, 0.5, **own)
        for size, ours, error in (
            (round(len(graph) / 100), *(x[0] * len(graph) for x in cascade[:2])),
            (1, power.mean[top], power.stderr[top]),
        ):
            theirs = peer.compute_marginal_gains(ranking.order[:size].tolist(), [], 10_000)[0]
            apart = abs(ours - theirs) / (error * 2**0.5)
            row(name, rule, size, f"{ours:.2f}", f"{theirs:.2f}", f"{apart:.1f}")
            assert apart < 4
