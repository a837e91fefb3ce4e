"""A table of cells, whichever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, as_labels
from mec_experiments.errors import InputError, shortened, spelled, suggestion
from mec_experiments.methods import Floats, Ints
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.numbers import parse_numbers
from mec_experiments.reading.tables.rows import (
    COMMENT_SIGNS,
    SAMPLE_ROWS,
    SPACES,
    Row,
    is_number,
    usual_width,
)

MOST_TITLES = 30
MOST_BYTES_TO_COPY = 2**25


@dataclass(frozen=True, eq=False)
class Table:
    """Columns as Arrow arrays. Until `header` is set, the first row may be one.

    `line_of` gives a row's line in the file. It may be slow, since only errors need it.
    """

    name: str
    columns: list[Any]
    line_of: Callable[[int], int]
    header: list[str] | None = None
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    separator: str | None = None
    unit: str = "line"

    @property
    def length(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def place(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.line_of(row)}"

    def heading(self, column: int) -> str:
        return repr(self.header[column]) if self.header else str(column + 1)

    def cells(self, column: int, most: int = SAMPLE_ROWS) -> list[str]:
        """The first cells of a column."""
        return list(self._text(self.columns[column][:most], column).to_pylist())

    def all_cells(self, column: int) -> list[str]:
        return [cell.strip() for cell in self.text(column).to_pylist()]

    def row(self, row: int) -> list[str]:
        return [self.cells(column, row + 1)[row] for column in range(len(self.columns))]

    def rows(self, most: int | None = None) -> Iterator[Row]:
        """The rows without empty cells at their end, as in text."""
        columns = (self.cells(column, most or self.length) for column in range(len(self.columns)))
        for row, cells in enumerate(zip(*columns, strict=True)):
            if any(cells):
                last = max(column for column, cell in enumerate(cells) if cell)
                yield Row(self.line_of(row), 0, list(cells[: last + 1]))

    def with_header(self) -> "Table":
        """The table with its first row as the header, unless it has one."""
        if self.header is not None or not self.length:
            return self
        columns = [column[1:] for column in self.columns]
        return replace(
            self, columns=columns, header=self.row(0), line_of=lambda row: self.line_of(row + 1)
        )

    def filter(self, kept: Any) -> "Table":
        rows = np.flatnonzero(kept)
        columns = [column.take(rows) for column in self.columns]
        return replace(self, columns=columns, line_of=lambda row: self.line_of(int(rows[row])))

    def column_named(self, name: str) -> int:
        """The column with this heading, in any case, or with this number, counted from 1."""
        headings = self.header or []
        for same in (str, str.casefold):
            found = [i for i, heading in enumerate(headings) if same(heading) == same(name)]
            if len(found) == 1:
                return found[0]
        if name.isdecimal() and 1 <= int(name) <= len(self.columns):
            return int(name) - 1
        choices = suggestion(name, headings or map(str, range(1, len(self.columns) + 1)))
        raise InputError(f"{self.name} has no single column {name!r}. {shortened(choices, 400)}")

    def text(self, column: int, start: int = 0) -> Labels:
        return self._text(self.columns[column][start:], column)

    def taken(self, column: int, rows: Ints) -> Labels:
        return self._text(self.columns[column].take(rows), column)

    def labels(self, column: int, *, in_chunks: bool = False) -> Labels:
        """A column in which no cell may be empty. Leaving it in chunks saves a copy."""
        labels = self.columns[column]
        if not in_chunks or labels.type != pa.large_string() or labels.null_count:
            labels = self.text(column)
        if self.length and not pc.min(pc.binary_length(labels)).as_py():
            place = self.place(pc.index(labels, "").as_py())
            raise InputError(f"{place}: the node in column {self.heading(column)} is missing.")
        return labels

    def numbers(self, column: int, what: str, decimal: str | None = None) -> Floats:
        """A column of finite numbers."""
        return parse_numbers(self.text(column), what, self.place, decimal, self.separator)

    def is_numeric(self, column: int, skip: int = 0) -> bool:
        """Whether the first cells are numbers, where they are filled."""
        cells = list(filter(None, self.cells(column)[skip:]))
        return bool(cells) and all(map(is_number, cells))

    def _text(self, values: Any, column: int) -> Labels:
        try:
            text = as_labels(values)
        except pa.ArrowException:
            heading = self.heading(column)
            raise InputError(f"{self.name}: column {heading} is not text or numbers.") from None
        return text.fill_null("") if text.null_count else text


def count_titles(rows: list[Row], separator: str | None) -> int:
    """How many rows stand above the table: all above a header, or else those unlike its rows."""
    width = usual_width(rows)
    for count, row in enumerate(rows[:MOST_TITLES]):
        above = [other.cells for other in rows[:count]]
        below = {cell for other in rows[count:] for cell in other.cells}
        # Rows that share labels with those below are links, whatever follows them.
        linked = any(
            len(cells) > 1 and below.issuperset(filter(None, cells[:2])) for cells in above
        )
        fits = separator != SPACES or len(row.cells) == width or row is rows[-1]
        if fits and named_ends(row.cells) and not linked:
            return count
    for count, row in enumerate(rows[:MOST_TITLES]):
        filled = len(row.cells) - row.cells.count("")
        lone = filled == 1 and width > 1 and (row.cells[0] or width > 2)
        numeric = all(map(is_number, rows[-1].cells))
        most_cells = width if numeric else width + 1
        misfit = len(row.cells) > most_cells and not any(map(is_number, row.cells[:2]))
        remark = row.cells[0].startswith(COMMENT_SIGNS) and (len(row.cells) != width or numeric)
        if not (lone or remark or (separator == SPACES and misfit)):
            return count
    return 0


def from_rows(rows: Iterable[Row], name: str, separator: str | None, unit: str = "line") -> Table:
    """Line rows up. A row with cells to spare is refused, since its labels may have been cut."""
    body = list(rows)
    lines = [row.line for row in body]
    if not body:
        return Table(name, [], lines.__getitem__)
    first = body[0].cells
    width = usual_width(body)
    worded = not any(map(is_number, first))
    if len(first) > 2 and first == [row.cells[0] for row in body[1:]]:
        worded = True  # a matrix whose labels are numbers
    if worded and all(len(row.cells) == len(first) + 1 for row in body[1:]) and len(body) > 1:
        names = [row.cells[0] for row in body[1:]]
        if len(set(names)) == len(names) and (len(first) < 2 or named_ends(first) is None):
            body[0] = body[0]._replace(cells=["", *first])  # R gives row names no heading
        elif names == [str(number) for number in range(1, len(body))]:
            body[0] = body[0]._replace(cells=["", *first])
    headed = worded and named_ends(first) is not None
    if headed:
        width = len(body[0].cells)
    elif separator != SPACES:
        width = max(width, len(body[0].cells))
    for row in body:
        spare = row.cells[width:]
        optional_weight = not headed and len(spare) == 1 and is_number(spare[0])
        if spare and not optional_weight and not (first[0] == "" or separator is None):
            raise InputError(
                f"{name}, {unit} {row.line}: {len(row.cells)} cells, where the table has {width}. "
                f"Put a label that holds the separator in quotes, or set {spelled('separator')}."
            )
    widest = max(len(row.cells) for row in body)
    # A matrix may be almost empty, but then its labels fill a row.
    most_filled = max(len(row.cells) - row.cells.count("") for row in body[:MOST_TITLES])
    padding = widest * len(body) - 20 * sum(len(row.cells) for row in body) - most_filled**2
    if padding > 10**6 or widest > 1000 + max(len(body), 20 * most_filled):
        line = next(row.line for row in body if len(row.cells) == widest)
        raise InputError(
            f"{name}, {unit} {line}: a row has {widest:,} cells, far more than the others. "
            "Delete any stray cells far from the table."
        )
    padded = (row.cells + [""] * (widest - len(row.cells)) for row in body)
    columns = [as_labels(list(cells)) for cells in zip(*padded, strict=True)]
    # In a lone row, an empty first cell is the corner of a matrix that has only its headings.
    while len(body) > 1 and not pc.max(pc.binary_length(columns[0])).as_py():
        del columns[0]  # the table starts further right
    return Table(name, columns, lines.__getitem__, separator=separator, unit=unit)


def title_notes(titles: list[Row]) -> list[str]:
    """Say what was skipped above the table."""
    if not titles:
        return []
    first = " ".join(filter(None, titles[0].cells))[:40]
    more = f" and {len(titles) - 1} more" if len(titles) > 1 else ""
    return [f"title row {first!r}{more} skipped"]


def arrow_input(data: bytes, start: int = 0) -> Any:
    """A stream of the bytes from `start` on, in memory that Arrow owns unless they are many.

    Arrow's threads may let go of their input after the reader has returned. For memory that Python
    owns they need the GIL, and asking for that while Python exits aborts the process. After a large
    file they have long enough, and a copy would add to the peak of memory.
    """
    if len(data) - start > MOST_BYTES_TO_COPY:
        return pa.BufferReader(pa.py_buffer(data)[start:])
    copy = pa.BufferOutputStream()
    copy.write(data[start:])
    return pa.BufferReader(copy.getvalue())
