"""For each tested contest, the critical-difference diagram (Demšar 2006) and quality by cost."""

from collections.abc import Iterator
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, MaxNLocator, NullFormatter

from mec_experiments.methods import Bools
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import ranking_of
from mec_experiments.results.figures.canvas import WIDTH, shorten
from mec_experiments.results.presentation.markup import file_name

LINE = 0.155
# In inches and letters. The width has room for short names, and grows for longer ones.
LETTER, SHORT_NAME, LONGEST_NAME = 0.065, 27, 44
PLUGIN = "#D55E00"
LEADER = "#0072B2"
OTHER = "#333333"
YARDSTICK = "#882255"
MARK = " (yardstick)"
Row = dict[str, Any]


class Entrant(NamedTuple):
    """A ranking in a figure. It `leads` if it is not shown to differ from the best."""

    name: str
    value: float
    leads: bool
    is_plugin: bool
    yardstick: bool = False
    seconds: float = 0.0

    @property
    def colour(self) -> str:
        if self.is_plugin:
            return PLUGIN
        if self.yardstick:
            return YARDSTICK
        return LEADER if self.leads else OTHER


def _room_for_names(entrants: list[Entrant]) -> float:
    """The further inches that a column of their names needs."""
    longest = max(len(entrant.name) + entrant.yardstick * len(MARK) for entrant in entrants)
    return LETTER * max(0, min(longest, LONGEST_NAME) - SHORT_NAME)


def undivided_runs(ranks: list[float], differ: Bools) -> list[tuple[int, int]]:
    """The first and last of each longest run of neighbours in which no two are shown to differ.

    Entrants with one mean rank stand at one point, so a run holds all of them or none.
    """
    bounds = np.flatnonzero(np.diff(ranks, prepend=-np.inf, append=np.inf) > 1e-9).tolist()
    runs: list[tuple[int, int]] = []
    for index, first in enumerate(bounds):
        ends = [end for end in bounds[index + 2 :] if not differ[first:end, first:end].any()]
        if ends and (not runs or ends[-1] - 1 > runs[-1][1]):
            runs.append((first, ends[-1] - 1))
    return runs


def difference_figure(title: str, entrants: list[Entrant], differ: Bools) -> Figure:
    """`entrants` hold mean ranks, best first. Heights are in lines of text."""
    ranks = [entrant.value for entrant in entrants]
    half = ceil(len(entrants) / 2)
    bars = [(ranks[first], ranks[last]) for first, last in undivided_runs(ranks, differ)]
    top = 1 + 0.4 * len(bars)
    height = 1.05 + LINE * (top + half)
    width = WIDTH + 2 * _room_for_names(entrants)
    figure, span = Figure(figsize=(width, height)), 0.44 * WIDTH / width
    axes = figure.add_axes(((1 - span) / 2, 0.35 / height, span, 1 - 1.05 / height))
    axes.set(xlim=(1, len(entrants)), ylim=(top + half, 0), yticks=[])
    axes.xaxis.tick_top()
    axes.xaxis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]))
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    for place, entrant in enumerate(entrants):
        left = place < half
        edge = 1 if left else len(entrants)
        y = top + place if left else top + len(entrants) - 1 - place
        axes.plot([entrant.value] * 2 + [edge], [0, y, y], color=entrant.colour, lw=0.5)
        name = shorten(entrant.name, LONGEST_NAME)
        rank = f"{entrant.value:.1f}"
        axes.annotate(
            f"{name}  {rank}" if left else f"{rank}  {name}",
            (edge, y),
            (-3 if left else 3, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            size=7,
            color=entrant.colour,
            weight="bold" if entrant.leads else "normal",
        )
    for row, bar in enumerate(bars):
        axes.plot(bar, [0.5 + 0.4 * row] * 2, color="black", lw=2, solid_capstyle="round")
    figure.suptitle(
        f"{shorten(title, 90)}\nmean rank; lower is better", y=1 - 0.08 / height, size=9
    )
    key = "A bar joins neighbours of which no two are shown to differ.\n"
    key += "Bold ones are not shown to differ from the best, by the same test."
    figure.text(0.5, 0.06 / height, key, ha="center", size=7, color="#555555")
    return figure


def cost_figure(title: str, entrants: list[Entrant], label: str) -> Figure:
    """`entrants` stand best first. Points are numbered, since names would cover each other."""
    height = max(3.2, 0.5 + 0.125 * len(entrants))
    width = WIDTH + _room_for_names(entrants)
    figure, scale = Figure(figsize=(width, height)), WIDTH / width
    axes = figure.add_axes((0.09 * scale, 0.5 / height, 0.6 * scale, 1 - 0.85 / height))
    front: list[tuple[float, float]] = []
    for place, entrant in enumerate(entrants):
        point = max(entrant.seconds, 1e-5), entrant.value
        axes.plot(*point, "*" if entrant.yardstick else "o", color=entrant.colour)
        side = -1 if place % 2 else 1  # neighbours in quality often cost the same too
        near: Any = {"xytext": (3 * side, 0), "textcoords": "offset points", "va": "center"}
        near["ha"] = "left" if side > 0 else "right"
        axes.annotate(str(place + 1), point, size=6, color=entrant.colour, **near)
        if not front or point[0] < front[-1][0]:
            front.append(point)
        name = f"{place + 1:>2}  {shorten(entrant.name, LONGEST_NAME)}"
        if entrant.yardstick:
            name += MARK
        line = 1 - (0.4 + 0.125 * place) / height
        figure.text(0.71 * scale, line, name, size=6.5, color=entrant.colour)
    axes.step(*zip(*front, strict=True), where="pre", color="#999999", lw=0.6, zorder=0)
    axes.set(xscale="log", ylabel=shorten(label, 50))
    axes.set_xlabel("median CPU seconds per network, with the search for modules")
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    figure.suptitle(shorten(title, 100), y=1 - 0.08 / height, size=9)
    return figure


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    stored, verdicts = findings.stored, findings.verdicts
    costs, plugins = findings.costs, stored.plugins

    def entrant(row: Row, value: float, seconds: float = 0.0) -> Entrant:
        return Entrant(
            name=verdicts.name(ranking_of(row)),
            value=value,
            leads=row["differs_from_best_centrality"] is False,
            is_plugin=row["centrality"] in plugins,
            yardstick=row["yardstick"],
            seconds=seconds,
        )

    for breakdown in findings.breakdowns:
        contest = breakdown.grid.contest
        field = verdicts.fields[contest]
        title = f"{verdicts.title(contest)}, on {field[0]['families']:,} families"
        ranks = [entrant(row, row["centrality_rank"]) for row in field]
        figure = difference_figure(title, ranks, breakdown.ahead | breakdown.ahead.T)
        yield file_name("critical_difference", *contest.name_parts), figure
        has_gaps = field[0]["gap_closed"] is not None
        ranked = (row for row in verdicts.contests[contest] if row["mean_rank"])
        timed = [
            entrant(row, 100 * row["gap_closed"] if has_gaps else row["mean_rank"], seconds)
            for row in ranked
            if (seconds := costs.of(ranking_of(row), contest))
        ]
        if timed:
            label = (
                "% of the gap from random to tailored" if has_gaps else "mean rank; lower is better"
            )
            timed.sort(key=lambda point: -point.value if has_gaps else point.value)
            yield file_name("cost", *contest.name_parts), cost_figure(title, timed, label)
