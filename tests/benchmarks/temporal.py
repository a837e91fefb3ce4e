"""Contacts with times: beside Raphtory and TGLib, at scale, and the leaderboard's tables."""

import os
from functools import partial

import numpy as np
import pandas as pd

import mec_experiments as mec
from mec_experiments.api.given import given
from mec_experiments.centralities.temporal_closeness import temporal_closeness
from mec_experiments.centralities.temporal_katz import temporal_katz
from mec_experiments.centralities.temporal_pagerank import temporal_pagerank
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.views import viewed
from mec_experiments.problems.spreaders.on_contacts import temporal_power
from tests.benchmarks.contests import SHARED_SEED, SIR_SAMPLES, Contests, quoted, run_benchmark
from tests.benchmarks.measuring import (
    heading,
    in_turns,
    once,
    peak_megabytes,
    reference,
    row,
    seconds,
    times,
)

os.environ["RAYON_NUM_THREADS"] = "1"
PEERS_OUTBREAKS = 1500
PAIRS = [
    ("recent_contacts", "degree"),
    ("recent_contacts", "out_degree"),
    ("recent_contacts", "strength"),
    ("recent_contacts", "vote_rank"),
    ("temporal_katz_reversed", "katz_reversed"),
    ("temporal_pagerank_reversed", "pagerank_reversed"),
    ("temporal_pagerank", "pagerank"),
    ("map_equation (temporal)", "map_equation (link)"),
    ("map_equation_reversed (temporal)", "map_equation_reversed (link)"),
]


def path_of(name):
    return reference() / "benchmarks" / "contacts" / f"{name}.csv.gz"


def load(name, directed=False):
    return given(path_of(name), None, directed, {}, needs_times=True).network


def temporal_sir(_):
    """Both sides start from their own type of graph, with uniform sources and starts."""
    import raphtory

    heading("Sequence", "Ours per second", "Raphtory's", "Ratio", "Our mean", "Its mean")
    for name in ("hospital", "primary_school"):
        network, graph = load(name), raphtory.Graph()
        contacts, generator = network.contacts, np.random.default_rng(1)
        for time, source, target in zip(*contacts.arcs(directed=False), strict=True):
            graph.add_edge(int(time), int(source), int(target))
        nodes = generator.integers(network.nodes, size=PEERS_OUTBREAKS).tolist()
        starts = generator.uniform(*contacts.times[[0, -1]], PEERS_OUTBREAKS).astype(int).tolist()
        keys = {"recovery_rate": 2 / contacts.duration}
        outbreak = partial(raphtory.algorithms.temporal_SEIR, graph, infection_prob=0.01, **keys)

        def theirs(outbreak=outbreak, nodes=nodes, starts=starts):
            runs = enumerate(zip(nodes, starts, strict=True))
            return [len(outbreak([u], initial_infection=t, rng_seed=i)) for i, (u, t) in runs]

        ours = partial(temporal_power, network, 0.01, infectious_period="50%", samples=1000, seed=1)
        (power, sizes), spent = in_turns(ours, theirs)
        rates = np.array([1000 * network.nodes, PEERS_OUTBREAKS]) / spent
        means = f"{power.mean.mean():.1f}", f"{np.mean(sizes):.1f}"
        row(name, *(f"{rate:,.0f}" for rate in rates), times(rates[0] / rates[1]), *means)


def temporal_rankings(folder):
    """TGLib gets an undirected contact once each way. Its PageRank is another formula."""
    import pytglib

    heading("Sequence", "Ranking", "Ours", "TGLib", "Ratio")
    sequences = {"hospital": False, "primary_school": False, "uci_messages": True}
    for name, directed in (sequences | {"email_manufacturing": True}).items():
        network = load(name, directed)
        time, source, target = network.contacts.arcs(directed)
        np.savetxt(folder / "a.tg", np.column_stack((source, target, time)), fmt="%d")
        graph = pytglib.load_ordered_edge_list(str(folder / "a.tg"))
        turned = viewed(Dataset(network), direction="reversed", ignore_weights=False).network
        calls = {
            "temporal_katz": (
                partial(temporal_katz, network, beta=1e-4),
                partial(pytglib.temporal_katz_centrality, graph, 1e-4),
            ),
            "temporal_pagerank": (
                partial(temporal_pagerank, network),
                partial(pytglib.temporal_pagerank, graph, 0.85, 0.5, 1.0),
            ),
            "temporal_closeness": (
                partial(temporal_closeness, turned, step=1),
                partial(pytglib.temporal_closeness, graph, pytglib.Distance_Type.Fastest),
            ),
        }
        for ranking, pair in calls.items():
            (ours, theirs), spent = in_turns(*pair)
            if ranking == "temporal_closeness":
                assert np.allclose(np.sort(ours)[-len(theirs) :], sorted(theirs))
            row(name, quoted(ranking), *map(seconds, spent), times(spent[1] / spent[0]))


def temporal_scale(_):
    """From the DataFrame on. The sequence ten times over meets the same disease."""
    heading("Sequence", "Contacts", "Time", "Against once", "The process's peak")
    for name, probability in (("mathoverflow_answers", 0.3), ("primary_school", 0.01)):
        contacts, first = mec.read_contacts(path_of(name), directed=False), None
        keys = {
            "probability": probability,
            "infectious_period": contacts["time"].max() / 2,
            "samples": 200,
            "threads": 1,
        }
        mec.temporal_spreading_power(contacts[:100], **keys)
        for copies in (1, 10):
            shifts = (contacts["time"].max() + 1) * np.arange(copies)
            longer = pd.concat([contacts.assign(time=contacts["time"] + each) for each in shifts])
            peak_megabytes(reset=True)
            _, spent = once(mec.temporal_spreading_power, longer, **keys)
            first = first or spent
            cells = seconds(spent), times(spent / first), f"{peak_megabytes():,.0f} MB"
            row(name, f"{len(longer):,}", *cells)


def benchmark_temporal(folder):
    method = SHARED_SEED, f"processes.temporal_sir.samples={SIR_SAMPLES}"
    run_benchmark(folder, "contacts", {"whole": method}, "benchmark_temporal")
    print_tables(folder / "whole")


def print_tables(folder):
    contests = Contests(folder, "past=0.5")
    networks = contests.networks
    contests.print_gaps()
    groups = {"all": networks.index, "undirected": networks.query("not directed").index}
    contests.print_duels(PAIRS, groups)
    print()
    heading("Contest", "Ranking", "Mean over families", "Against degree", "Over sequences")
    for title, results in contests.results.items():
        means, plain = results.groupby(networks["family"]).mean().mean(), results.mean()
        for name in dict.fromkeys([*means.sort_values().index[:3], "degree", "strength", "random"]):
            ratios = (f"{each[name] / each['degree']:.3f}" for each in (means, plain))
            row(title, quoted(name), f"{means[name]:.4f}", *ratios)
