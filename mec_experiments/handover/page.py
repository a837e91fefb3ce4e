"""A document as one HTML file. It has no script, and no link to anything outside it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from mec_experiments.choosing.assessment import Interval
from mec_experiments.choosing.rivals import (
    BY_ACTIVITY,
    BY_DEGREE,
    BY_DEGREE_AND_COST,
    BY_VALUE,
    NOTHING,
    OWN_LIST,
)
from mec_experiments.choosing.wording import NO_LOSS, plain, span
from mec_experiments.handover.document import ANSWER, Document
from mec_experiments.handover.picture import picture_of
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.presentation.table import Table
from mec_experiments.results.presentation.writer import filled
from mec_experiments.storage.atomic import atomic

MOST_ROWS = 2000  # of an HTML table, beyond which browsers get slow
WIDTH, HEIGHT, RIGHT, TOP, BOTTOM = 480, 300, 14, 10, 44  # of the chart
MOST_POINTS = 300
# Colours that are safe for colour-blind readers, and dashes that tell the lines apart without them.
LOOKS = {
    ANSWER: ("#0072B2", "none"),
    BY_DEGREE: ("#D55E00", "7 4"),
    BY_DEGREE_AND_COST: ("#CC79A7", "3 3"),
    BY_ACTIVITY: ("#000000", "8 2 1 2 1 2"),
    BY_VALUE: ("#56B4E9", "12 4"),
    OWN_LIST: ("#009E73", "10 3 2 3"),
    NOTHING: ("#555555", "2 4"),
    NO_LOSS: ("#555555", "2 4"),
}
LOOK_OF_A_CENTRALITY = ("#E69F00", "5 2 1 2")


class Line(NamedTuple):
    """`points` and `band` are lists of SVG points. `end` is the last one."""

    name: str
    colour: str
    dashes: str
    points: str
    band: str
    end: tuple[float, float]


class Chart(NamedTuple):
    """A tick is its place and its label."""

    left: float
    lines: list[Line]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    width: int = WIDTH
    height: int = HEIGHT
    right: int = WIDTH - RIGHT
    bottom: int = HEIGHT - BOTTOM


def write_page(document: Document, path: Path) -> None:
    page = filled(
        "handover/page.html",
        document=document,
        tables=[(table, *_first_and_further(table)) for table in document.tables],
        bars=_bars(document.bars),
        chart=_chart(document.curves) if document.curves else None,
        picture=picture_of(document.source, document.marks),
    )
    with atomic(path) as temporary:
        temporary.write_bytes(page.encode())


def _first_and_further(table: Table) -> tuple[Table, list[str]]:
    """The first rows, and blocks of plain lines for the others, which a browser can search."""
    blocks = []
    for start in range(MOST_ROWS, len(table.rows), MOST_ROWS):
        rows = table._replace(rows=table.rows[start : start + MOST_ROWS]).printed()
        blocks.append("\n".join(printable(" | ".join(text for text, _ in row)) for row in rows))
    return table._replace(rows=table.rows[:MOST_ROWS]), blocks


def _bars(values: dict[str, Interval]) -> list[tuple[str, str, float]]:
    """Each list's name, its value in words, and its length in per cent of the longest."""
    longest = max((value.value for value in values.values()), default=0) or 1.0
    return [
        (name, span(value), round(100 * value.value / longest, 1)) for name, value in values.items()
    ]


def _chart(curves: dict[str, list[Interval]]) -> Chart:
    """The value against the number of picks. Its axis begins at 0, so that no gap is magnified."""
    most = max(1, *(len(curve) - 1 for curve in curves.values()))
    highest = max(point.high for curve in curves.values() for point in curve) or 1.0
    levels = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, highest)
    left = 12 + 8 * max(len(plain(level)) for level in levels)

    def x(count: float) -> float:
        return round(left + (WIDTH - RIGHT - left) * count / most, 1)

    def y(value: float) -> float:
        return round(float(HEIGHT - BOTTOM - (HEIGHT - BOTTOM - TOP) * value / levels[-1]), 1)

    lines = []
    for name, curve in curves.items():
        counts = np.unique(np.linspace(0, len(curve) - 1, MOST_POINTS).round().astype(int)).tolist()
        points = [(count, curve[count]) for count in counts]
        if name in (NOTHING, NO_LOSS):
            points.append((most, curve[0]))
        middle, low, high = (
            [f"{x(count)},{y(point[part])}" for count, point in points] for part in range(3)
        )
        end = x(points[-1][0]), y(points[-1][1].value)
        look = LOOKS.get(name, LOOK_OF_A_CENTRALITY)
        lines.append(Line(name, *look, " ".join(middle), " ".join(low + high[::-1]), end))
    ticks = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(0, most)
    x_ticks = [(x(count), plain(count)) for count in ticks if count <= most]
    return Chart(left, lines, x_ticks, [(y(level), plain(level)) for level in levels])
