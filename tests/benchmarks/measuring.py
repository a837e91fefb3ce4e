"""Clocks, tables and inputs for the benchmarks. A ~ marks a time extrapolated from a sample."""

import json
import os
import re
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np

from tests.commands import ROOT, run
from tests.graphs import mirrored


def reference():
    if "MEC_REFERENCE_DATA" not in os.environ:
        sys.exit("This benchmark needs MEC_REFERENCE_DATA, a folder that holds netzschleuder/.")
    return Path(os.environ["MEC_REFERENCE_DATA"]).absolute()


@cache
def load(name):
    return mirrored(reference(), name)


def once(function, *arguments, **named):
    """The result and the CPU time of one call."""
    start = time.process_time()
    return function(*arguments, **named), time.process_time() - start


def timed(function, *arguments, **named):
    """The result and the least CPU time of up to five calls, fewer if they take long."""
    times = []
    # The first call may compile, so it stands alone only if it is far longer than that.
    while len(times) < 5 and sum(times[1:]) < 3 and sum(times) < 15:
        result, spent = once(function, *arguments, **named)
        times.append(spent)
    return result, min(times)


def in_turns(*calls):
    """Each call's result and least CPU time. They take turns, so a slow spell hits all alike."""
    rounds = []
    while len(rounds) < 2 or (len(rounds) < 15 and np.sum(rounds[1:]) < 10):
        results, spent = zip(*map(once, calls), strict=True)
        rounds.append(spent)
    return results, np.min(rounds, axis=0)


def peak_megabytes(reset=False):
    """The process's largest resident size since the last reset, from Linux."""
    if reset:
        Path("/proc/self/clear_refs").write_text("5")
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def heading(*cells):
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def seconds(value, sampled=False):
    text = f"{value * 1000:.3g} ms" if value < 0.9995 else f"{float(f'{value:.3g}'):,g} s"
    return "~" * sampled + text


def times(ratio):
    return f"{float(f'{ratio:.3g}'):,g}×"


def generated(links):
    """Sources, targets and modules. Ten links per node, heavy-tailed degrees, mixing near 0.2.

    Modules have 100 nodes, and labels are shuffled so that no locality comes for free.
    """
    generator, nodes = np.random.default_rng(1), links // 10
    weights = np.cumsum(np.minimum(1 + generator.pareto(2.0, nodes), 100))
    drawn = int(1.12 * links)  # repeats are merged
    sources = np.searchsorted(weights, np.sort(generator.random(drawn)) * weights[-1])
    targets = np.where(
        generator.random(drawn) < 0.2,
        generator.permutation(sources),
        sources // 100 * 100 + generator.integers(100, size=drawn),
    )
    pairs = np.unique(np.minimum(sources, targets) * nodes + np.maximum(sources, targets))
    labels = generator.permutation(nodes)
    sources, targets = divmod(generator.permutation(pairs)[:links], nodes)
    return labels[sources], labels[targets], np.argsort(labels) // 100


def measured_sweep(folder, *overrides, source=ROOT):
    """Run the `mec-sweep` in `source`, and return its wall time with what `driver.py` saw."""
    start = time.perf_counter()
    command = sys.executable, "-P", Path(__file__).with_name("driver.py"), *overrides
    run(*command, cwd=folder, env={"PYTHONPATH": str(source)}, seconds=7200)
    return json.loads((folder / "driver.json").read_text()) | {"wall": time.perf_counter() - start}
