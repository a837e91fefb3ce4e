"""Tables in xlsx workbooks and Parquet files."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from mec_experiments.errors import InputError, examples, shortened, suggestion
from mec_experiments.reading import limits
from mec_experiments.reading.tables.arrow_input import arrow_input
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.rows import BLANKS, SAMPLE_ROWS, Row
from mec_experiments.reading.tables.sheet_size import check_sheet_sizes
from mec_experiments.reading.tables.table import Table, count_titles, from_rows, title_notes
from mec_experiments.reading.unpacking import open_zip


def read_parquet(data: bytes, name: str) -> Table:
    """All columns but an index that pandas stored."""
    try:
        file = pq.ParquetFile(arrow_input(data))
        about = file.metadata
        sizes = [about.row_group(group).total_byte_size for group in range(about.num_row_groups)]
        # Runs of one value take no room in the file, and 8 bytes each in memory.
        limits.check_bytes(max(sum(sizes), 8 * about.num_rows), name)
        table = file.read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{name} is not a whole Parquet file: {error}") from None
    kept = [i for i, heading in enumerate(table.column_names) if not heading.startswith("__index")]
    table = table.select([i for i in kept if not pa.types.is_nested(table.schema[i].type)])
    return Table(name, table.columns, lambda row: row + 1, table.column_names, unit="row")


def read_workbook(data: bytes, name: str, sheet: str | None) -> Table:
    """The named sheet, the only one with cells, or the only one with a source and a target."""
    with _opened(data, name, sheet) as book:
        titles = [page.title for page in book.worksheets]
        if sheet is not None and sheet not in titles:
            raise InputError(f"{name} has no sheet {sheet!r}. {suggestion(sheet, titles)}")
        heads = {
            title: _rows(book[title], name, SAMPLE_ROWS) for title in ([sheet] if sheet else titles)
        }
        chosen = _choose({title: rows for title, rows in heads.items() if rows}, name)
        rows = _rows(book[chosen], name, None)
    return _table_of(rows, name, chosen if len(titles) > 1 else None)


def read_sheets(data: bytes, name: str) -> dict[str, Table]:
    """Each sheet that has cells, by its title."""
    with _opened(data, name, None) as book:
        sheets = {page.title: _rows(page, name, None) for page in book.worksheets}
    return {
        title: _table_of(rows, name, title if len(sheets) > 1 else None)
        for title, rows in sheets.items()
        if rows
    }


@contextmanager
def _opened(data: bytes, name: str, sheet: str | None) -> Iterator[Any]:
    """The workbook. It is parsed as it is read, so the block may meet its faults too."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            check_sheet_sizes(open_zip(data, name), name, sheet)
            yield openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet
        cause = shortened(str(error), 200)
        raise InputError(f"{name} is not a readable workbook: {cause}") from None


def _table_of(rows: list[Row], name: str, sheet: str | None) -> Table:
    skipped = count_titles(rows[:SAMPLE_ROWS], None)
    notes = title_notes(rows[:skipped])
    if sheet is not None:
        notes = [f"sheet {sheet!r}", *notes]
    return replace(from_rows(rows[skipped:], name, None, "row"), notes=notes)


def _choose(heads: dict[str, list[Row]], name: str) -> str:
    if not heads:
        raise InputError(f"{name} has no links.")
    headed = [title for title, rows in heads.items() if any(named_ends(row.cells) for row in rows)]
    tabular = [title for title, rows in heads.items() if any(len(row.cells) > 1 for row in rows)]
    fitting = headed or tabular or list(heads)
    if len(fitting) > 1:
        raise InputError(f"{name} has the sheets {examples(fitting)}. Choose one with sheet.")
    return fitting[0]


def _rows(sheet: Any, name: str, most: int | None) -> list[Row]:
    sheet.reset_dimensions()  # the stored ones are often wrong
    rows: list[Row] = []
    count = widest = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        filled = {column: _text(cell) for column, cell in enumerate(row) if cell.value is not None}
        width = max((column + 1 for column, text in filled.items() if text), default=0)
        count += max(1, len(row))
        widest = max(widest, width)
        if width:
            rows.append(Row(line, 0, [filled.get(column, "") for column in range(width)]))
        if max(count, line * widest if width else 0) > limits.SHEET_CELLS or line > 2**20:
            raise InputError(
                f"{name}, row {line}: past the limit of {limits.SHEET_CELLS:,} cells. Delete any "
                "stray cells far from the table."
            )
        if len(rows) == most:
            break
    return rows


def _text(cell: Any) -> str:
    """A cell as its author sees it: 7 and not 7.0, and 007 where the format pads it."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value).strip(BLANKS)
