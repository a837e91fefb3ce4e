"""A figure of small panels, each with a line per ranking."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mec_experiments.methods import Floats
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.figures.canvas import WIDTH, legend_label, shorten
from mec_experiments.results.presentation import style
from mec_experiments.results.presentation.markup import file_name

PANEL_HEIGHT = 1.75
MOST_PANELS = 24


class Trace(NamedTuple):
    """One line. `low` and `high` are the ends of its band."""

    ranking: RankingKey
    positions: Sequence[float]
    values: Floats
    low: Floats | None = None
    high: Floats | None = None


class Labels(NamedTuple):
    """`ticks` name the positions 0, 1, 2 and so on, where those stand for something else."""

    title: str
    x: str
    y: str
    ticks: Sequence[str] = ()


class Looks:
    """How each ranking is drawn, alike in all figures."""

    def __init__(self, findings: Findings) -> None:
        self.marks = style.looks(line.ranking.centrality for line in findings.series)
        self.dashes = style.dashes(line.ranking.flow for line in findings.series)
        self.yardsticks = findings.stored.yardsticks

    def legend(self, rankings: list[RankingKey]) -> list[Line2D]:
        return [
            _key(
                f"{name} (yardstick)" if name in self.yardsticks else name, *self.marks[name], None
            )
            for name in dict.fromkeys(ranking.centrality for ranking in rankings)
        ] + [
            _key(flow or "no flow", "#555555", "", self.dashes[flow])
            for flow in dict.fromkeys(ranking.flow for ranking in rankings)
            if any(ranking.flow for ranking in rankings)
        ]


def panel_figures(
    name_parts: Sequence[str | None], panels: dict[str, list[Trace]], labels: Labels, looks: Looks
) -> Iterator[tuple[str, Figure]]:
    """As many figures as the panels need. Those after the first have a number in their name."""
    listed = list(panels.items())
    for page, first in enumerate(range(0, len(listed), MOST_PANELS), 1):
        name = file_name(*name_parts, str(page) if page > 1 else None)
        yield name, _figure(dict(listed[first : first + MOST_PANELS]), labels, looks)


def _figure(panels: dict[str, list[Trace]], labels: Labels, looks: Looks) -> Figure:
    legend = looks.legend([trace.ranking for panel in panels.values() for trace in panel])
    columns = 2 if len(panels) == 4 else min(len(panels), 4)
    rows = ceil(len(panels) / columns)
    legend_columns = 3 if len(legend) <= 9 else 4
    # Margins are in inches. A layout engine would draw each figure twice more.
    below = 0.6 + 0.17 * ceil(len(legend) / legend_columns) + 0.4 * bool(labels.ticks)
    above = 0.5
    height = below + above + rows * PANEL_HEIGHT * (4 / columns) ** 0.5 - 0.3
    figure = Figure(figsize=(WIDTH, height))
    margins = {"left": 0.08, "right": 0.98, "bottom": below / height, "top": 1 - above / height}
    grid = figure.add_gridspec(rows, columns, wspace=0.075 * columns, hspace=0.36, **margins)
    for index, (name, panel) in enumerate(panels.items()):
        axes = figure.add_subplot(grid[divmod(index, columns)])
        axes.set_title(shorten(name, 100 // columns))
        for number, trace in enumerate(panel):
            _draw(axes, trace, number, looks)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.set_ylim(bottom=min(0, 1.05 * min(trace.values.min() for trace in panel)))
        is_lowest = index + columns >= len(panels)
        if labels.ticks:
            names = [shorten(tick, 16) if is_lowest else "" for tick in labels.ticks]
            axes.set_xticks(range(len(names)), names, rotation=30, ha="right")
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
            axes.set_xlim(left=0)
        if index % columns == 0:
            axes.set_ylabel(shorten(labels.y, 30))
        if is_lowest:
            axes.set_xlabel(shorten(labels.x, 120 // columns))
    figure.suptitle(shorten(labels.title, 120), y=1 - 0.08 / height, fontsize=9)
    figure.legend(handles=legend, loc="lower center", ncols=legend_columns, columnspacing=1.2)
    return figure


def _draw(axes: Any, trace: Trace, number: int, looks: Looks) -> None:
    colour, marker = looks.marks[trace.ranking.centrality]
    # Staggered markers keep lines that coincide from hiding each other.
    every = max(1, len(trace.positions) // 5)
    look = {"color": colour, "marker": marker, "markevery": (number % every, every)}
    dashes = looks.dashes[trace.ranking.flow]
    axes.plot(trace.positions, trace.values, linestyle=(0, dashes), **look)
    if trace.low is not None and np.isfinite(trace.low).all():
        axes.fill_between(trace.positions, trace.low, trace.high, color=colour, alpha=0.15, lw=0)


def _key(label: str, colour: str, marker: str, dashes: tuple[float, ...] | None) -> Line2D:
    label = legend_label(label)
    line: Any = "none" if dashes is None else (0, dashes)
    return Line2D([], [], color=colour, marker=marker, markersize=4.5, linestyle=line, label=label)
