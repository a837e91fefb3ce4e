"""What a page and a workbook say, whichever of the two it becomes."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa

from mec_experiments.choosing.assessment import Interval
from mec_experiments.choosing.constraints import NONE
from mec_experiments.choosing.wording import rounded
from mec_experiments.data.network import Network
from mec_experiments.methods import Ints
from mec_experiments.results.presentation.table import Column, Table
from mec_experiments.storage.spreadsheets import RANKING_SHEET

ANSWER = "These picks"
MARKED_OF_A_RANKING = 10
HEADINGS = {
    "rank": "No.",
    "noticed": "Share of outbreaks noticed",
    "value": "Value so far",
    "low": "95 % interval: from",
    "high": "to",
}


class Source(NamedTuple):
    """`notes` say how the network was read, and `command` repeats all.

    `conditions` give the constraints in the user's own terms.
    """

    name: str
    network: Network
    notes: list[str]
    command: str
    conditions: list[str]


class Marks(NamedTuple):
    """The nodes or links to show in the picture: numbered, in place already, or excluded."""

    numbered: Ints
    already: Ints = NONE
    on_links: bool = False
    excluded: Ints = NONE


@dataclass(frozen=True, eq=False)
class Document:
    """What a page or a workbook shows.

    The `key` explains the answer's terms. `curves` has each list's `value` after 0, 1, ... picks.
    """

    source: Source
    question: str
    conditions: list[str]
    answer: list[str]
    tables: list[Table]
    marks: Marks
    assumptions: list[str]
    key: list[str] = field(default_factory=list)
    value: str = ""
    curves: dict[str, list[Interval]] = field(default_factory=dict)


def of_ranking(
    source: Source, about: str, order: Ints, rows: pa.Table, lines: list[str]
) -> Document:
    leaders = rows[:3].to_pylist()
    first = ", ".join(row.get("name") or row["node"] for row in leaders)
    caption = "A higher score is a higher place. Tied nodes stand in a random order."
    if "module" in rows.column_names:
        caption += " A module is a group of closely linked nodes."
    return Document(
        source,
        question=f"Which nodes of the network “{source.name}” come first?",
        conditions=[f"They are ranked by {about}.", *source.conditions],
        answer=[f"The first are {first}.", *lines],
        tables=[listing_of(RANKING_SHEET, caption, rows)],
        marks=Marks(order[: min(MARKED_OF_A_RANKING, len(rows))]),
        assumptions=["A ranking describes the network's links. It predicts nothing by itself."],
    )


def listing_of(title: str, caption: str, rows: pa.Table) -> Table:
    """Names come next to the numbers, and costs next to gains, where a phone still shows them."""
    last = ("value", "low", "high", "noticed")
    names = sorted(
        rows.column_names, key=lambda name: (name != "rank", name != "name", name in last)
    )
    headings = [HEADINGS.get(name, name.replace("_", " ").capitalize()) for name in names]
    cells = zip(*(rows[name].to_pylist() for name in names), strict=True)
    return table_of(title, caption, headings, list(cells))


def table_of(title: str, caption: str, headings: list[str], rows: list[tuple[Any, ...]]) -> Table:
    """The first row tells which columns hold text."""
    columns = [
        Column(heading) if rows and isinstance(rows[0][place], str) else Column(heading, _printed)
        for place, heading in enumerate(headings)
    ]
    return Table(columns, rows, title, caption)


def _printed(value: Any) -> str:
    if value is None:
        return "unknown"
    if value == math.inf:  # as a sum of costs may be
        return "over 1e+308"
    return rounded(value) if isinstance(value, float) else str(value)
