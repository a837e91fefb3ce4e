"""The detector anneal against Infomap, which also scores every partition."""

import os
from statistics import geometric_mean

import numpy as np
import pandas as pd

from mec_experiments.communities.anneal import anneal, recombine
from mec_experiments.communities.codebooks import infomap_codebooks
from mec_experiments.communities.file import from_file
from mec_experiments.communities.infomap import infomap
from mec_experiments.config.entries import builtin_entry
from mec_experiments.reading.file import from_file as read
from mec_experiments.results.figures.canvas import drawing, save
from tests.benchmarks.measuring import (
    heading,
    load,
    measured_sweep,
    once,
    reference,
    row,
    seconds,
    timed,
    times,
)
from tests.commands import ROOT
from tests.graphs import PAPER, flow

FLOWS = ("link_teleportation", "node_teleportation")
ROUNDS = builtin_entry("detectors", "anneal").arguments["rounds"]


def annealed(network, walk, rounds=ROUNDS, seed=42):
    parts = anneal(network, walk, rounds=rounds, seed=seed)
    return recombine(network, walk, parts, rounds=rounds, seed=seed)


def bits(network, walk, partition):
    return infomap_codebooks(network, walk, partition).codelength


def authors(name, flow_name):
    place = {"path": str(reference() / "published"), "network_name": name, "flow_name": flow_name}
    return bits(load(name), flow(flow_name), from_file(load(name), flow(flow_name), **place))


def published(folder):
    heading("Network", *(f"{text}, {name}" for name in FLOWS for text in ("Bits saved", "Trials")))
    ratios = []
    for name in PAPER[:7]:
        cells = []
        for flow_name in FLOWS:
            network, walk = load(name), flow(flow_name)
            found, ours = timed(annealed, network, walk)
            ratios.append(10 * ours / timed(infomap, network, walk, trials=10, seed=42)[1])
            saved = round(authors(name, flow_name) - bits(network, walk, found), 9) + 0.0
            cells += [f"{saved:.4f}", f"{ratios[-1]:.1f}"]
        row(name, *cells)
    print(f"\nThe time of {geometric_mean(ratios):.1f} trials, and {max(ratios):.1f} at worst.")


def corpus(folder):
    home, gaps, spent = reference() / "benchmarks" / "corpus", {}, np.zeros(2)
    annealed(load(PAPER[0]), walk := flow())
    for name in pd.read_csv(home / "index.csv")["name"]:
        network = read(path=str(home / f"{name}.txt.gz"))
        ours, theirs = (
            once(annealed, network, walk),
            once(infomap, network, walk, trials=100, seed=42),
        )
        gaps[name] = round(bits(network, walk, ours[0]) / bits(network, walk, theirs[0]) - 1, 10)
        spent += ours[1], theirs[1]
    gaps = pd.Series(gaps)
    heading("Shorter", "Equal", "Longer", "Mean", "Worst", "Ours", "100 trials", "Ratio")
    counts = (gaps < 0).sum(), (gaps == 0).sum(), (gaps > 0).sum()
    row(
        *counts,
        f"{gaps.mean():+.3%}",
        f"{gaps.max():+.4%}",
        *map(seconds, spent),
        times(spent[1] / spent[0]),
    )
    print("\nLonger on:", ", ".join(gaps.index[gaps > 0]) or "none")


def effort(folder):
    """Draw a figure of codelength against time."""
    from matplotlib.figure import Figure

    searches = {
        "Infomap, 1 to 256 trials": ("#D55E00", "s", (1, 4, 16, 64, 256)),
        "anneal, 1 to 48 rounds": ("#0072B2", "o", (1, 2, 6, 16, 48)),
    }
    annealed(load(PAPER[0]), walk := flow())
    with drawing():
        figure = Figure(figsize=(9, 2.9), layout="constrained")
        for name, axes in zip(
            ("copenhagen", "polblogs", "power"), figure.subplots(1, 3), strict=True
        ):
            network = load(name)
            for label, (colour, marker, efforts) in searches.items():
                points = []
                for count in efforts:
                    own = {"trials": count} if "Infomap" in label else {"rounds": count}
                    search = infomap if "trials" in own else annealed
                    runs = [once(search, network, walk, **own, seed=seed) for seed in range(3)]
                    points.append(np.mean([(t, bits(network, walk, p)) for p, t in runs], axis=0))
                axes.plot(*np.transpose(points), color=colour, marker=marker, label=label)
            axes.axhline(
                authors(name, FLOWS[0]), color="grey", ls=":", label="the authors' best of 1,000"
            )
            axes.set(xscale="log", xlabel="CPU seconds", title=name)
            axes.xaxis.set_major_formatter("{x:g}")
            axes.ticklabel_format(axis="y", useOffset=False)
        figure.axes[0].set_ylabel("codelength (bits)")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        (ROOT / "outputs").mkdir(exist_ok=True)
        save(figure, ROOT / "outputs" / "search.png")
    print("Drew outputs/search.png.")


def conclusions(folder):
    """The paper's grid with anneal, and its curves beside those of the authors' partitions."""
    common = "experiment=paper", f"netzschleuder.mirror={reference() / 'netzschleuder'}"
    eleven, seven = (f"networks=[{','.join(PAPER[:count])}]" for count in (11, 7))
    seen = measured_sweep(folder, *common, eleven, "detectors=anneal", "output_dir=ours")
    tasks = pd.read_csv(folder / "ours" / "timings.csv").groupby("kind")["seconds"].sum()
    print(
        f"Eleven networks: {seconds(seen['wall'])} of wall time on {os.cpu_count()} cores. Tasks "
        f"took {seconds(tasks.sum())} of CPU, {seconds(tasks['partition'])} of it to search.\n"
    )
    files = "detectors=file", f"detectors.file.path={reference() / 'published'}"
    measured_sweep(folder, *common, seven, *files, "output_dir=theirs", "tracking.enabled=false")
    means = []
    for name in ("theirs", "ours"):
        curves = pd.read_parquet(folder / name / "curves.parquet").fillna({"flow": ""})
        curves = curves.query("network in @PAPER[:7] and metric in ('activation', 'imprecision')")
        means.append(
            curves.groupby(["metric", "setting", "centrality", "flow", "network"])["value"].mean()
        )
    both = pd.concat(means, axis=1, keys=["authors", "anneal"])
    print(both.groupby(level=[0, 1, 2, 3]).mean().round(3).to_string())
    change = (both["anneal"] - both["authors"]).abs()
    print("\nThe largest changes on one network:", change.nlargest(4).round(3).to_string())
