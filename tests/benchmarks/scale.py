"""Large networks and large grids."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv
from scipy.sparse import coo_array

import mec_experiments as mec
from mec_experiments.centralities.betweenness import betweenness
from mec_experiments.centralities.community_hub_bridge import community_hub_bridge
from mec_experiments.centralities.degree import degree
from mec_experiments.centralities.modularity_vitality import modularity_vitality
from mec_experiments.communities.codebooks import codebooks
from mec_experiments.communities.partition import Partition
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.spreaders.model import spreading_power
from mec_experiments.problems.threshold.model import judge_seeds
from mec_experiments.reading.file import from_file
from mec_experiments.spreading.probability import infection_probability
from tests.benchmarks.measuring import (
    generated,
    heading,
    measured_sweep,
    peak_megabytes,
    row,
    seconds,
    timed,
    times,
)
from tests.graphs import flow

pa.set_cpu_count(1)


def save(folder, links, prefix=""):
    """Write a generated network as CSV, and return its path and modules."""
    sources, targets, modules = generated(links)
    names = pa.array([f"{prefix}{node}" for node in range(len(modules))])
    table = pa.table({"source": names.take(sources), "target": names.take(targets)})
    csv.write_csv(table, folder / "large.csv", csv.WriteOptions(quoting_style="none"))
    return str(folder / "large.csv"), modules


def reading(folder):
    heading("Labels", "Ours", "pyarrow.csv.read_csv", "Ratio")
    for kind, prefix in (("numbers", ""), ("text", "user")):
        path, _ = save(folder, 10**7, prefix)
        table, theirs = timed(csv.read_csv, path)
        network, ours = timed(from_file, path=path)
        assert network.links == len(table) == 10**7
        row(kind, seconds(ours), seconds(theirs), times(ours / theirs))


def stage_calls(path, modules):
    network, partition = from_file(path=path), Partition(modules)
    scores, chance = degree(network), infection_probability(network)
    ranking = rank(network, scores, seed=1)
    return {
        "reading": lambda: from_file(path=path),
        "visit rates": lambda: codebooks(replace(network), flow(), partition),
        "modularity vitality": lambda: modularity_vitality(replace(network), partition),
        "community hub-bridge": lambda: community_hub_bridge(replace(network), partition),
        "betweenness, 64 sources": lambda: betweenness(replace(network), sources=64),
        "ranking": lambda: rank(network, scores, seed=1),
        "threshold curve": lambda: judge_seeds(network, ranking, threshold=0.5, fractions=[0.2]),
        "SIR, 100 samples": lambda: spreading_power(replace(network), chance, samples=100, seed=1),
    }


def stages(folder):
    """Time, and memory beyond the inputs."""
    cells = {}
    for links in (10**4, 10**5, 10**6, 10**7):  # the first only compiles
        for name, call in stage_calls(*save(folder, links)).items():
            pa.default_memory_pool().release_unused()
            before = peak_megabytes(reset=True)
            spent = timed(call)[1]
            cells.setdefault(name, []).append(
                f"{seconds(spent)}, {peak_megabytes() - before:,.0f} MB"
            )
    heading("Stage", "100,000 links", "1 million", "10 million")
    for name, own in cells.items():
        row(name, *own[1:])


def million(folder):
    """The default grid on ten million links, with one trial of Infomap and with anneal."""
    path, _ = save(folder, 10**7)
    common = "networks=file", f"networks.file.path={path}", "centralities.betweenness.sources=64"
    for name, choice in (("anneal", "detectors=anneal"), ("infomap", "detectors.infomap.trials=1")):
        seen = measured_sweep(
            folder, *common, choice, f"output_dir={name}", f"cache_dir={name}_cache"
        )
        lengths = pd.read_parquet(folder / name / "partitions.parquet")["codelength"].round(10)
        print(f"{name}: {seconds(seen['wall'])} of wall time, codelengths {lengths.tolist()}.")
        print(f"The driver's peak: {seen['peak']:,.0f} MB. CPU seconds by stage:")
        timings = pd.read_csv(folder / name / "timings.csv")
        print(timings.groupby("kind")[["seconds", "estimate"]].sum().round(), flush=True)


def threads(_):
    """Wall time from a SciPy matrix to the scores, the least of three turns."""
    heading("Work", "Links", "One thread", "Two", "Ratio")
    calls = {
        "Exact betweenness": (2 * 10**5, mec.betweenness_centrality),
        "SIR, 10,000 samples": (10**6, partial(mec.spreading_power, samples=10_000)),
    }
    for work, (links, call) in calls.items():
        sources, targets, modules = generated(links)
        matrix = coo_array((np.ones(links), (sources, targets)), shape=(len(modules),) * 2)
        results, spent = {}, {1: [], 2: []}
        for count in (1, 2) * 3:
            start = time.perf_counter()
            results[count] = call(matrix, directed=False, threads=count)
            spent[count].append(time.perf_counter() - start)
        assert results[1] == results[2]
        one, two = map(min, spent.values())
        row(work, f"{links:,}", seconds(one), seconds(two), times(one / two))
