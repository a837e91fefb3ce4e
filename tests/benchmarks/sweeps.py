"""Whole sweeps on two cores, against the work that no framework can avoid."""

import sys
import time
from collections import defaultdict
from functools import partial
from statistics import median

import pandas as pd

from mec_experiments.communities.flow import run_infomap
from tests.benchmarks.kernels import igraph_betweenness
from tests.benchmarks.measuring import heading, load, measured_sweep, reference, row, seconds, times
from tests.commands import ROOT, run
from tests.graphs import PAPER, flow

RELEASE = "0eb030d"
PLUGIN = "def score(G): return {{u: G.degree[u] + k % {} for k, u in enumerate(G)}}"
BARE = """
import os
from mec_experiments.engine.cluster import LOOPBACK, QUIET
os.environ.update(LOOPBACK | QUIET, RAY_AUTH_TOKEN=os.urandom(16).hex())
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
import ray
ray.init("local", num_cpus=2, include_dashboard=False)
import mlflow
mlflow.MlflowClient("sqlite:///bare.db").create_experiment("bare")
"""


def quickstart(folder):
    """The median of three turns, after one that compiles the kernels."""
    ours, theirs = [], []
    for turn in range(4):
        (place := folder / str(turn)).mkdir()
        ours.append(measured_sweep(place, "cluster=local", "cluster.cpus=2")["wall"])
        start = time.perf_counter()
        run(sys.executable, "-c", BARE, cwd=place)
        theirs.append(time.perf_counter() - start)
    ours, theirs = median(ours[1:]), median(theirs[1:])
    heading("quickstart", "A process with ray.init and a new MLflow database", "Ratio")
    row(seconds(ours), seconds(theirs), times(ours / theirs))


def reruns(folder):
    """Medians of three turns after the first. This code and the last release take turns."""
    run("sh", "-c", f"git -C '{ROOT}' archive --prefix=release/ {RELEASE} | tar -x", cwd=folder)
    sources = {"now": ROOT, "release": folder / "release"}
    plugin, spent = "+centralities.mine._target_=mine.score", defaultdict(list)

    def wall(side, *command):
        (place := folder / f"{side}-run").mkdir(exist_ok=True)
        start = time.perf_counter()
        run(sys.executable, *command, cwd=place, env={"PYTHONPATH": str(sources[side])})
        return time.perf_counter() - start

    for turn in range(4):
        for side in sources:
            sweep = partial(wall, side, "-m", "mec_experiments")
            spent[side, "import"].append(wall(side, "-c", "import pandas, hydra, pyarrow"))
            (folder / f"{side}-run" / "mine.py").write_text(PLUGIN.format(turn + 2))
            spent[side, "edited"].append(sweep(plugin))
            spent[side, "untracked"].append(sweep("tracking.enabled=false"))
            spent[side, "tracked"].append(sweep())
    heading("quickstart", "Now", "In imports", "Release 0.1", "Share of that")
    imports = median(spent["now", "import"] + spent["release", "import"])
    for kind in ("untracked", "tracked", "edited"):
        now, then = (median(spent[side, kind][1:]) for side in sources)
        row(kind, seconds(now), times(now / imports), seconds(then), f"{now / then:.2f}")
    print(f"\nImporting pandas, Hydra and pyarrow takes {seconds(imports)}.")


def paper(folder):
    overrides = ["experiment=paper", f"networks=[{','.join(PAPER)}]"]
    overrides += [f"netzschleuder.mirror={reference() / 'netzschleuder'}"]
    seen = measured_sweep(
        folder, *overrides, "detectors.infomap.trials=100", "cluster.cpus=2", "output_dir=out"
    )
    found = pd.read_parquet(folder / "out" / "partitions.parquet").set_index(["network", "flow"])
    searches = paths = 0.0
    for name, walk in found.index:
        start = time.process_time()
        result = run_infomap(load(name), flow(walk), two_level=True, seed=42, num_trials=20)
        searches += 5 * (time.process_time() - start)
        assert 0 <= result.codelength - found["codelength"][name, walk] + 1e-9 < 0.05
    for name in PAPER:
        paths += igraph_betweenness(load(name), every=20)[1]
    heading("Wall time", "Infomap's CPU time", "igraph's betweenness", "Ratio to half their sum")
    row(
        seconds(seen["wall"]),
        seconds(searches, True),
        seconds(paths, True),
        times(2 * seen["wall"] / (searches + paths)),
    )
    timings = pd.read_csv(folder / "out" / "timings.csv")
    print("\nCPU seconds by stage:")
    print(timings.groupby("kind")[["seconds", "estimate"]].sum().round())
