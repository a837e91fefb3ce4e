"""What rewiring does to modules and scores."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.evaluation.curves import mean_interval
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import ranking_of
from mec_experiments.results.figures.canvas import WIDTH, shorten
from mec_experiments.results.presentation.markup import file_name

PANELS = {
    "agreement and shares": {
        "ami": ("AMI with the modules before", "#0072B2", "o"),
        "kendall_tau": ("Kendall's τ-b of the scores", "#D55E00", "s"),
        "mixing": ("mixing", "#009E73", "^"),
        "changed": ("share of links changed", "#999999", "x"),
    },
    "number of modules": {
        "modules": ("modules", "#000000", "D"),
        "effective_modules": ("effective modules", "#CC79A7", "v"),
    },
}


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """A named figure per network and ranking: means over repeats, with 95 % bands."""
    groups = defaultdict(list)
    for row in findings.stored.rows("rewiring"):
        groups[row["network"], ranking_of(row)].append(row)
    for (network, ranking), group in groups.items():
        figure = Figure(figsize=(WIDTH, 3.1), layout="constrained")
        figure.suptitle(shorten(f"{network}: {ranking}", 110), fontsize=9)
        for axes, (title, columns) in zip(figure.subplots(1, 2), PANELS.items(), strict=True):
            for column, look in columns.items():
                _draw(axes, group, column, *look)
            label = "r, in swaps per two links\n(about 1 − exp(−r) of the links change)"
            axes.set(xlabel=label, ylabel=title)
        figure.legend(loc="outside lower center", ncols=3, columnspacing=1.2)
        parts = (
            (network, ranking.centrality, ranking.flow, ranking.detector) if len(groups) > 1 else ()
        )
        yield file_name("rewiring", *parts), figure


def _draw(
    axes: Any, rows: list[dict[str, Any]], column: str, label: str, colour: str, marker: str
) -> None:
    values = defaultdict(list)
    for row in rows:
        if row[column] is not None:
            values[row["rewired"]].append(row[column])
    if values:
        fractions = sorted(values)
        mean, low, high = np.array(
            [mean_interval(np.array(values[fraction])) for fraction in fractions]
        ).T
        axes.plot(fractions, mean, color=colour, marker=marker, label=label)
        axes.fill_between(fractions, low, high, color=colour, alpha=0.2, lw=0)
