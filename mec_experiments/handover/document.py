"""What a page and a workbook say, whichever of the two it becomes."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mec_experiments.choosing.assessment import Interval
from mec_experiments.choosing.constraints import NONE
from mec_experiments.choosing.wording import in_full, rounded
from mec_experiments.data.network import Network
from mec_experiments.handover.nouns import Noun
from mec_experiments.methods import Floats, Ints
from mec_experiments.results.presentation.table import Column, Table
from mec_experiments.storage.spreadsheets import RANKING_SHEET

ANSWER = "These picks"
MARKED_OF_A_RANKING = 10
HEADINGS = {
    "rank": "No.",
    "tied": "Tied for places",
    "stays": "Stays",
    "lost": "Lost without it",
    "noticed": "Share of outbreaks noticed",
    "value": "Value so far",
    "low": "95 % interval: from",
    "high": "to",
}


class Source(NamedTuple):
    """`notes` say how the network was read, and `command` repeats all.

    `conditions` give the constraints in the user's own terms. `names` are those of the nodes, or of
    the links if those are picked, and `places` the nodes' coordinates.
    """

    name: str
    network: Network
    notes: list[str]
    command: str
    conditions: list[str]
    names: dict[int, str]
    places: Floats | None
    noun: Noun


class Marks(NamedTuple):
    """The nodes or links to show in the picture: numbered, in place already, or excluded."""

    numbered: Ints
    already: Ints = NONE
    on_links: bool = False
    excluded: Ints = NONE


@dataclass(frozen=True, eq=False)
class Document:
    """What a page or a workbook shows.

    `picks` names the first of them, and `bars` has each list's `value`. The `assumptions` limit the
    answer's first line, and the `key` explains the others. `curves` go by 0, 1, ... picks.
    """

    source: Source
    question: str
    conditions: list[str]
    answer: list[str]
    tables: list[Table]
    marks: Marks
    assumptions: list[str]
    key: list[str] = field(default_factory=list)
    picks: list[str] = field(default_factory=list)
    value: str = ""
    bars: dict[str, Interval] = field(default_factory=dict)
    curve_value: str = ""
    curves: dict[str, list[Interval]] = field(default_factory=dict)


class Ranked(NamedTuple):
    """The nodes in `order`, with their `tiers`, which tied ones share. `rows` may end sooner.

    `given` names the columns that are the user's own.
    """

    order: Ints
    tiers: Ints
    rows: pa.Table
    given: Collection[str]


def of_ranking(
    source: Source, about: str, meaning: str, ranked: Ranked, lines: list[str]
) -> Document:
    """`about` names the method, and `meaning` says what its score is."""
    rows, put_in = ranked.rows, source.noun.put_in
    leaders = [row.get("name") or row["node"] for row in rows[:3].to_pylist()]
    answer = [f"The first are {', '.join(leaders)}."]
    caption = "A higher score is a higher place. To find a node, search this text (Ctrl+F)."
    firsts = np.searchsorted(ranked.tiers, ranked.tiers[: len(rows)], side="left") + 1
    lasts = np.searchsorted(ranked.tiers, ranked.tiers[: len(rows)], side="right")
    if (firsts < lasts).any():
        places = zip(firsts.tolist(), lasts.tolist(), strict=True)
        tied = [f"{first} to {last}" if first < last else "" for first, last in places]
        rows = rows.add_column(rows.column_names.index("score") + 1, "tied", pa.array(tied))
        caption += " Tied nodes stand in a random order."
        for tie in dict.fromkeys(filter(None, tied[: len(leaders)])):
            answer.append(f"Places {tie} have the same score, so their order means nothing.")
    if "module" in rows.column_names:
        caption += " A module is a group of closely linked nodes."
    return Document(
        source,
        question=f"Which {source.noun.plural} of the network “{source.name}” come first?",
        conditions=[f"They are ranked by {about}.", *source.conditions],
        answer=[*answer, *map(put_in, lines)],
        tables=[listing_of(RANKING_SHEET, put_in(caption), rows, source.noun, ranked.given)],
        marks=Marks(ranked.order[: min(MARKED_OF_A_RANKING, len(rows))]),
        assumptions=[
            f"What the score means: {put_in(meaning)}",
            "A ranking describes the network's links. It predicts nothing by itself.",
        ],
    )


def listing_of(
    title: str, caption: str, rows: pa.Table, noun: Noun, given: Collection[str] = ()
) -> Table:
    """Names come next to the numbers, and costs next to gains, where a phone still shows them."""
    last = ("value", "low", "high", "noticed", "stays", *given)
    names = sorted(
        rows.column_names, key=lambda name: (name != "rank", name != "name", name in last)
    )
    ours = {name: noun.put_in(name.replace("_", " ").capitalize()) for name in names} | HEADINGS
    headings = [name if name in given else ours[name] for name in names]
    cells = zip(*(rows[name].to_pylist() for name in names), strict=True)
    return table_of(title, caption, headings, list(cells), given)


def table_of(
    title: str,
    caption: str,
    headings: list[str],
    rows: list[tuple[Any, ...]],
    given: Collection[str] = (),
) -> Table:
    """The first row tells which columns hold text. Costs and `given` columns are not rounded."""
    columns = []
    for place, heading in enumerate(headings):
        if rows and isinstance(rows[0][place], str):
            columns.append(Column(heading))
        elif heading in given:
            columns.append(Column(heading, ".15g"))
        else:
            columns.append(Column(heading, _cost if heading == "Cost" else _printed))
    return Table(columns, rows, title, caption)


def _cost(value: float | None) -> str:
    return "unknown" if value is None else in_full(value)


def _printed(value: Any) -> str:
    return rounded(value) if isinstance(value, float) else str(value)
