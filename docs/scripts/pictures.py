"""Draw docs/images/: the findings from the tables in docs/data/, and the README's network."""

import subprocess
import sys
import tempfile
from io import BytesIO
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image, ImageOps

from mec_experiments.results.figures.canvas import drawing, rendered
from mec_experiments.results.presentation.style import looks

DOCS = Path(__file__).parents[1]
JOBS = {
    "activation": "Seeds for thresholds",
    "single_spreaders": "Single spreaders",
    "cascade": "Seeds for a cascade",
    "immunised_outbreak": "Immunisation",
    "largest_component": "Breaking apart",
    "sentinels": "Sentinels",
}
GAP = "Gap closed, from random picks (0) to our search (100)"
GREY = "#BBBBBB"


def table(name):
    return pd.read_csv(DOCS / "data" / f"{name}.csv", keep_default_na=False)


def marker_of(ranking, hollow=False):
    """The colour and marker that a sweep's figures give the ranking."""
    centrality = ranking.split()[0].removesuffix("_reversed")
    colour, marker = looks([centrality])[centrality]
    fill = "white" if hollow else colour
    return {"color": colour, "marker": marker, "mfc": fill, "ms": 6, "ls": ""}


def figure_with_rows(labels, height):
    figure = Figure(figsize=(7, height), layout="constrained")
    axes = figure.subplots()
    axes.set_yticks(range(len(labels)), labels, fontsize=8)
    axes.set_ylim(len(labels) - 0.5, -0.7)
    return figure, axes


def jobs():
    gaps = table("plain_gaps").query("yardstick == 'no' and ranking != 'random'")
    gaps = gaps.set_index("ranking")
    figure, axes = figure_with_rows(JOBS.values(), 3.6)
    for row, job in enumerate(JOBS):
        others = gaps[job][gaps[job] >= -15]
        axes.plot(others, [row] * len(others), "|", color=GREY, ms=20)
        best = gaps[job][gaps["best_in"].str.contains(job)]
        axes.text(103, row, best.index[0], va="center")
    axes.text(103, -0.55, "Best mean rank", va="center", weight="bold")
    shown = ["degree", "map_equation (link)", "map_equation (node)", "pagerank"]
    for place, ranking in enumerate(shown):
        rows = [row + 0.15 * (place - 1.5) for row in range(len(JOBS))]
        look = marker_of(ranking, hollow="(node)" in ranking)
        axes.plot(gaps.loc[ranking, list(JOBS)], rows, **look, label=ranking)
    axes.plot([], [], "|", color=GREY, ms=10, label="any centrality (those below −15 are cut off)")
    axes.set(xlim=(-15, 101), xlabel=GAP)
    figure.legend(loc="outside lower center", ncols=5, columnspacing=1, handletextpad=0.1)
    return figure


def missing_links():
    gaps = table("missing_links")
    contests = gaps.groupby("contest", sort=False)
    figure, axes = figure_with_rows([JOBS[job] for job, _ in contests], 2.8)
    for row, (_, own) in enumerate(contests):
        search, leader = own.query("ranking == 'tailored'"), own.query("standing_known == 'best'")
        lines = [
            ("our search", search, row - 0.16, {"color": "black", "marker": "s"}),
            ("best centrality", leader, row + 0.16, {"color": "#D55E00", "marker": "o"}),
        ]
        for name, results, height, look in lines:
            known, missing = results[["all_links_known", "30_percent_missing"]].iloc[0]
            axes.plot([known, missing], [height, height], color=look["color"])
            axes.plot(known, height, **look, ms=5, label=f"{name}, all links")
            axes.plot(missing, height, **look, ms=5, mfc="white", label=f"{name}, 30 % missing")
    axes.set(xlabel=GAP, xlim=(50, 101))
    handles, _ = axes.get_legend_handles_labels()
    figure.legend(handles=handles[:4], loc="outside lower center", ncols=4)
    return figure


def direction():
    gaps = table("directed_weighted_gaps").set_index("ranking")
    rankings = ["map_equation (link)", "map_equation (node)", "pagerank", "katz"]
    figure = Figure(figsize=(7, 2.1), layout="constrained")
    for axes, job in zip(figure.subplots(1, 3, sharex=True, sharey=True), JOBS, strict=False):
        for row, ranking in enumerate(rankings):
            name, space, flow = ranking.partition(" ")
            given, turned = gaps.loc[[ranking, f"{name}_reversed{space}{flow}"], job]
            axes.plot([given, turned], [row, row], color=GREY)
            axes.plot(given, row, **marker_of(ranking, hollow=True))
            axes.plot(turned, row, **marker_of(ranking))
        axes.axvline(gaps.loc["out_degree", job], color="black", ls=":")
        axes.axvline(0, color=GREY, lw=0.6, zorder=0)
        axes.set_yticks(range(len(rankings)), rankings)
        axes.set(title=JOBS[job], ylim=(len(rankings) - 0.5, -0.5))
    figure.supxlabel(f"{GAP}\nHollow: as given. Filled: reversed. Dotted: out-degree", fontsize=8)
    return figure


def contacts():
    means = table("contacts_means")
    figure, axes = figure_with_rows(means["ranking"], 2.6)
    colours = {"Times": "#0072B2", "Counts of contacts": "#E69F00", "Partners alone": "black"}
    for uses, own in means.groupby("uses", sort=False):
        label = f"Uses {uses.lower()}" if uses else None
        axes.barh(own.index, own["single_spreaders"], color=colours.get(uses, GREY), label=label)
    axes.set_xlabel("Imprecision at finding the spreaders of the second half (lower is better)")
    axes.legend(loc="upper right")
    return figure


def records():
    target_sets = table("target_sets")
    ratios = {
        "Dismantling: area": table("dismantling")["ratio"],
        "Critical nodes: connected pairs": table("critical_nodes")["ratio"],
        "Target sets: seeds": target_sets["ours"] / target_sets["record"],
    }
    figure, axes = figure_with_rows(ratios, 1.6)
    for row, values in enumerate(ratios.values()):
        axes.plot(values, [row] * len(values), "o", color="#0072B2", alpha=0.45, ms=6, mew=0)
    axes.axvline(1, color="black", ls=":")
    axes.set(xlim=(0, 1.1), xlabel="Our result over the record, for each network (lower is better)")
    return figure


def les_miserables():
    """What `mec-rank --plot` draws, without its title and margins."""
    with tempfile.TemporaryDirectory() as folder:
        plot, links = Path(folder, "plot.png"), DOCS.parent / "examples" / "les_miserables.csv"
        command = Path(sys.executable).with_name("mec-rank"), links, "--plot", plot
        subprocess.run(command, check=True, capture_output=True)
        image = Image.open(plot).convert("RGB")
    image = image.crop((0, image.height // 20, image.width, image.height))
    return ImageOps.expand(image.crop(ImageOps.invert(image).getbbox()), 10, "white")


def save(image, name):
    """A palette makes the file a third as large."""
    small = image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(DOCS / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    save(les_miserables(), "les_miserables")
    with drawing():
        for draw in jobs, missing_links, direction, contacts, records:
            save(Image.open(BytesIO(rendered(draw(), "png"))), draw.__name__)
