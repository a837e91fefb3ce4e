"""What the driver costs, and how many cores it can keep busy."""

import json
import shutil
import sys

import networkx as nx
import pandas as pd

from mec_experiments.engine.pruning import files_of, in_bytes
from tests.benchmarks.contests import SIR_SAMPLES
from tests.benchmarks.measuring import heading, measured_sweep, reference, row, seconds, times
from tests.commands import ROOT, assert_same_tables, run

RELEASE = "cd16af8"
# A plug-in of middling cost: a node's degree, with those of its neighbours and of theirs.
PLUGIN = """
def score(G):
    near = {u: sum(G.degree[v] for v in G[u]) for u in G}
    return {u: G.degree[u] + near[u] + sum(near[v] for v in G[u]) / 10 for u in G}
"""
SWEEPS = {"whole": (), "plugin": ("+centralities.mine._target_=mine.score",)}


def plain_benchmark(path):
    networks = "networks=collection", f"networks.collection.path={path}"
    return "experiment=benchmark", *networks, f"processes.sir.samples={SIR_SAMPLES}"


def driver(folder):
    """The plain benchmark on two cores in release 0.4 and now, and then its replays."""
    overrides = plain_benchmark(reference() / "benchmarks" / "corpus")
    run("sh", "-c", f"git -C '{ROOT}' archive --prefix=source/ {RELEASE} | tar -x", cwd=folder)
    heading("Code", "Sweep", "Wall time", "Tasks", "The driver", "Its peak", "The cache")
    for side, source in {"now": ROOT, "0.4": folder / "source"}.items():
        (place := folder / side).mkdir()
        (place / "mine.py").write_text(PLUGIN)
        for name, more in SWEEPS.items():
            more = *more, "cluster.cpus=2", f"output_dir={name}"
            seen = measured_sweep(place, *overrides, *more, source=source)
            work = pd.read_csv(place / name / "timings.csv")["seconds"].sum()
            files = files_of(str(place / ".mec_cache"))
            cache = f"{in_bytes(sum(file.size for file in files))} in {len(files):,} files"
            spent = map(seconds, (seen["wall"], work, seen["cpu"]))
            row(side, name, *spent, f"{seen['peak']:,.0f} MB", cache)
    print()
    replays(folder / "now", overrides)


def replays(folder, overrides, runs=(("ray", 32), ("clock", 32), ("clock", 128), ("clock", 512))):
    """The folder has the cache and the results of a sweep with these overrides."""
    heading("Cores", "Replay on", "Before", "First task to last", "Busy", "After")
    for kind, cores in runs:
        command = sys.executable, "-m", "tests.benchmarks.replay", ".mec_cache", kind, *overrides
        own = "cluster=local", f"cluster.cpus={cores}", "tracking.enabled=false"
        own += "cache_dir=replay/cache", "output_dir=replay/out"
        run(*command, *own, cwd=folder, env={"PYTHONPATH": str(ROOT)}, seconds=900)
        assert_same_tables(folder / "whole", folder / "replay" / "out")
        shutil.rmtree(folder / "replay")
        seen = json.loads((folder / "replay.json").read_text())
        before, tasks, after = (seconds(seen[part]) for part in ("before", "tasks", "after"))
        row(cores, kind, before, tasks, f"{seen['work'] / cores / seen['tasks']:.0%}", after)


def many_networks(folder):
    """The default grid on Ray, with ten trials of Infomap, on networks of 60 to 159 nodes."""
    heading("Networks", "Wall time", "The driver", "Its peak")
    seen = []
    for count in (150, 1500):
        (place := folder / str(count)).mkdir()
        for seed in range(count):
            graph = nx.powerlaw_cluster_graph(60 + seed % 100, 3, 0.3, seed=seed)
            nx.write_edgelist(graph, place / f"n{seed}.txt", data=False)
        overrides = "networks=file", f"networks.file.path='{place}/n*.txt'", "cluster=local"
        overrides += "detectors.infomap.trials=10", "processes.sir.samples=1000"
        seen.append(own := measured_sweep(place, *overrides))
        row(f"{count:,}", seconds(own["wall"]), seconds(own["cpu"]), f"{own['peak']:,.0f} MB")
    row("Ratio", *(times(seen[1][key] / seen[0][key]) for key in ("wall", "cpu", "peak")))
