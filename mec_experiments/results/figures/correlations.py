"""The matrix of correlations between the centralities."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.results.contests.by_network import Correlations
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.figures.canvas import WIDTH, shorten

MOST_WITH_NUMBERS = 16


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    if findings.correlations:
        yield "correlations", _figure(findings.correlations)


def _figure(correlations: Correlations) -> Figure:
    names, values = [shorten(name, 36) for name in correlations.names], correlations.values
    side = min(WIDTH, 3 + 0.3 * len(names))
    size = min(7.0, 300 / len(names))
    # The margins have room for the longest name, in shares of the figure.
    margin = (0.2 + 0.0085 * size * max(map(len, names))) / side
    figure = Figure(figsize=(side, side))
    axes = figure.add_axes((margin, margin, 0.88 - margin, 0.88 - margin))
    cells = axes.pcolormesh(values, cmap="RdBu", vmin=-1, vmax=1)
    centres = [place + 0.5 for place in range(len(names))]
    axes.set_xticks(centres, names, rotation=90, size=size)
    axes.set_yticks(centres, names, size=size)
    axes.invert_yaxis()
    if len(names) <= MOST_WITH_NUMBERS:
        for (row, column), tau in np.ndenumerate(values):
            if not np.isnan(tau):
                look = {"color": "white" if abs(tau) > 0.6 else "black", "size": 6}
                axes.text(
                    centres[column], centres[row], f"{tau:.2f}", look, ha="center", va="center"
                )
    figure.colorbar(cells, figure.add_axes((0.9, margin, 0.015, 0.88 - margin)), ticks=[-1, 0, 1])
    figure.suptitle("Kendall's τ-b between the scores, as a mean over the networks", y=0.95, size=9)
    return figure
