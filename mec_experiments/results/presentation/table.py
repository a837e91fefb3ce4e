"""A table for people to read, whichever format `writer.py` then gives it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

# The marks that print can show too: in bold, and by a dagger.
BEST, CLOSE = "best", "close"


class Column(NamedTuple):
    """`form` is the format of its numbers, or a function that prints one. Text has no form.

    Neighbours with the same `group` stand under its lines. A page shows the `note` in small type.
    `key` is the column's name in Parquet, if that is not its heading.
    """

    heading: str
    form: str | Callable[[Any], str] = ""
    group: tuple[str, ...] = ()
    note: str = ""
    key: str | None = None

    @property
    def is_text(self) -> bool:
        return self.form == ""

    def printed(self, value: Any) -> str:
        if callable(self.form):
            return self.form(value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        is_missing = value is None or (isinstance(value, float) and math.isnan(value))
        return "" if is_missing else format(value, self.form)


class Cell(NamedTuple):
    """A value with more to say. Its `text`, if any, is printed in place of the column's form.

    `marks` are classes of a page's style sheet. The other fields show on a page alone: a `tag` and
    `notes` after the text, a `hint` on pointing, a `shade` from 0 to 1, and a `link`'s attributes.
    """

    value: Any
    text: str | None = None
    marks: Sequence[str] = ()
    tag: str = ""
    notes: Sequence[str] = ()
    hint: str = ""
    shade: float | None = None
    link: Mapping[str, Any] | None = None


Row = Sequence[Any]  # of plain values and cells


class Table(NamedTuple):
    """All text in it is plain, and may be a user's. The `summary` rows sum up the others."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    title: str = ""
    caption: str = ""
    summary: Sequence[Row] = ()

    def printed(self) -> list[list[tuple[str, Cell]]]:
        """Each row, and then the summary, as its cells with their texts."""
        return [
            [_printed(entry, column) for entry, column in zip(row, self.columns, strict=True)]
            for row in (*self.rows, *self.summary)
        ]


def _printed(entry: Any, column: Column) -> tuple[str, Cell]:
    cell = entry if isinstance(entry, Cell) else Cell(entry)
    return column.printed(cell.value) if cell.text is None else cell.text, cell
