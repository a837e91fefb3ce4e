"""Seeds for a range of thresholds, beside the top nodes of every centrality."""

import os

import networkx as nx
import numpy as np
import pandas as pd

import mec_experiments as mec
from mec_experiments.config.entries import builtin_entry, choices
from tests.benchmarks.measuring import heading, once, reference, row, seconds

SHAPED_THE_SEARCH = ("ia-email-univ", "euroroad", "diseasome", "soc-wiki-Vote")


def centralities():
    """All that need no file, times or log, and are no search for a task."""
    for name in sorted({*choices("centralities")} - {"file"}):
        entry = builtin_entry("centralities", name)
        if not (entry.uses_times or entry.uses_log or entry.traits.role.yardstick):
            yield name


def shares_on(graph):
    """The mean share that 4 % of the nodes activate, by what chose them, and our CPU time."""
    k = round(0.04 * len(graph))
    answer, spent = once(mec.choose, graph, "activation", k)
    values, modules = {"ours": answer.value}, mec.find_modules(graph, detector="anneal")
    nodes = np.random.default_rng(1).permutation(list(graph)).tolist()  # it breaks ties
    for name in centralities():
        keys = {"partition": modules} if builtin_entry("centralities", name).uses_modules else {}
        top = sorted(nodes, key=mec.centrality(graph, name, **keys).get, reverse=True)[:k]
        values[name] = mec.evaluate(graph, "activation", top, samples=400).value
    return pd.Series(values) / len(graph), spent


def threshold_range(_):
    """At the default range. With EVERY=3 it takes every third network by name."""
    home, shares = reference() / "benchmarks" / "corpus", []
    index = pd.read_csv(home / "index.csv").query("nodes >= 300 and links <= 7000")
    names = sorted({*index["name"]} - {*SHAPED_THE_SEARCH})[:: int(os.environ.get("EVERY", "1"))]
    mec.choose(nx.karate_club_graph(), "activation", 2)
    heading("Network", "Ours", "Degree", "Best centrality", "Time")
    for name in names:
        own, spent = shares_on(nx.read_edgelist(home / f"{name}.txt.gz", nodetype=int))
        shares.append(own)
        figures = own["ours"], own["degree"], own.drop("ours").max()
        row(name, *(f"{figure:.3f}" for figure in figures), seconds(spent))
    means = pd.DataFrame(shares).mean().sort_values(ascending=False)
    print(f"\nMeans over {len(names)} networks:\n")
    heading("Picks", "Share", "Ours over it")
    for name, mean in means.items():
        row(name, f"{mean:.4f}", f"{means['ours'] / mean:.3f}")
