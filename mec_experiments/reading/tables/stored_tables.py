"""Tables in xlsx workbooks and Parquet files.

python-calamine would be faster than openpyxl, but reads an error such as #N/A as an empty cell.
"""

import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mec_experiments.errors import InputError, examples, spelled, suggestion
from mec_experiments.reading import limits
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.rows import BLANKS, SAMPLE_ROWS, Row
from mec_experiments.reading.tables.table import (
    Table,
    arrow_input,
    count_titles,
    from_rows,
    title_notes,
)
from mec_experiments.reading.unpacking import damage_named, open_zip

# Stands for a cell that has no value to read. That is refused only where the cell is used.
FAULT = re.compile(r"\[(cell [A-Z]+\d+ holds .+)\]")


def read_parquet(data: bytes, name: str) -> Table:
    """All columns but an index that pandas stored."""
    with damage_named(name, "is not a whole Parquet file"):
        file = pq.ParquetFile(arrow_input(data))
        about = file.metadata
        sizes = [about.row_group(group).total_byte_size for group in range(about.num_row_groups)]
        # Runs of one value take no room in the file, and 8 bytes each in memory.
        limits.check_bytes(max(sum(sizes), 8 * about.num_rows), name)
        table = file.read()
    kept = [i for i, heading in enumerate(table.column_names) if not heading.startswith("__index")]
    table = table.select([i for i in kept if not pa.types.is_nested(table.schema[i].type)])
    return Table(name, table.columns, lambda row: row + 1, table.column_names, unit="row")


def read_workbook(data: bytes, name: str, sheet: str | None) -> Table:
    """The named sheet, the only one with cells, or the only one with a source and a target."""
    sheets = _sheets(data, name, sheet)
    heads = {title: rows[:SAMPLE_ROWS] for title, rows in sheets.items() if rows}
    if not heads:
        raise InputError(f"{name} has no links.")
    headed = [title for title, rows in heads.items() if any(named_ends(row.cells) for row in rows)]
    tabular = [title for title, rows in heads.items() if any(len(row.cells) > 1 for row in rows)]
    if len(fitting := headed or tabular or list(heads)) > 1:
        raise InputError(
            f"{name} has the sheets {examples(fitting)}. Choose one with {spelled('sheet')}."
        )
    return _table_of(sheets, fitting[0], name)


def read_sheets(data: bytes, name: str) -> dict[str, Table]:
    """Each sheet that has cells, by its title."""
    sheets = _sheets(data, name, None)
    return {title: _table_of(sheets, title, name) for title, rows in sheets.items() if rows}


def refuse_faults(table: Table, columns: Iterable[int]) -> None:
    """Refuse a workbook's error, or its formula without a value, in these columns."""
    for column in (each for each in columns if table.columns[each].type == pa.large_string()):
        cells = table.columns[column]
        suspects = cells.filter(pc.starts_with(cells, "[cell ")).to_pylist()
        if fault := FAULT.search("\n".join([table.heading(column), *suspects])):
            raise InputError(
                f"{table.name}: {fault[1]}. Correct it in a spreadsheet program. Saving there "
                "also stores the values of formulas."
            )


def _sheets(data: bytes, name: str, sheet: str | None) -> dict[str, list[Row]]:
    """The rows of each sheet, by its title. If one is named, the others are left empty."""
    import openpyxl

    with damage_named(name, "is not a readable workbook"), warnings.catch_warnings(action="ignore"):
        archive = open_zip(data, name)
        if sheet is None:
            _refuse_large_sheets(archive, name)
        is_uncomputed = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        results = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets: dict[str, list[Row]] = {page.title: [] for page in book.worksheets}
        if sheet is not None and sheet not in sheets:
            raise InputError(f"{name} has no sheet {sheet!r}. {suggestion(sheet, sheets)}")
        for title in [sheet] if sheet else sheets:
            sheets[title] = _rows(book[title], results[title], is_uncomputed, name)
        return sheets


def _refuse_large_sheets(archive: ZipFile, name: str) -> None:
    """Count the cells' tags, since openpyxl takes minutes to reach the limit."""
    for member in archive.namelist():
        if "worksheets/" in member and archive.read(member).count(b"</c>") > limits.SHEET_CELLS:
            raise InputError(
                f"{name} has a sheet past the limit of {limits.SHEET_CELLS:,} cells. Save it as "
                f"CSV, or choose another with {spelled('sheet')}."
            )


def _table_of(sheets: dict[str, list[Row]], title: str, name: str) -> Table:
    rows = sheets[title]
    skipped = count_titles(rows[:SAMPLE_ROWS], None)
    notes = [f"sheet {title!r}"] if len(sheets) > 1 else []
    notes += title_notes(rows[:skipped])
    return replace(from_rows(rows[skipped:], name, None, "row"), notes=notes)


def _rows(sheet: Any, results: Any, is_uncomputed: bool, name: str) -> list[Row]:
    """`results` is the sheet with stored values for its formulas, and is read only up to those."""
    sheet.reset_dimensions()  # the stored ones are often wrong
    results.reset_dimensions()
    rows: list[Row] = []
    count = widest = 0
    stored = enumerate(results.iter_rows(), 1)
    for line, row in enumerate(sheet.iter_rows(), 1):
        filled = {column: _text(cell) for column, cell in enumerate(row) if cell.value is not None}
        if formulas := [column for column in filled if row[column].data_type == "f"]:
            values = next(cells for place, cells in stored if place == line)
            filled |= {column: _result(values[column], is_uncomputed) for column in formulas}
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
    return rows


def _result(cell: Any, is_uncomputed: bool) -> str:
    """A formula's stored value. A program that computes no formulas may store 0 for each."""
    if (is_uncomputed and not cell.value) or (cell.value is None and cell.data_type != "str"):
        return f"[cell {cell.coordinate} holds a formula without a value]"
    return "" if cell.value is None else _text(cell)


def _text(cell: Any) -> str:
    """A cell as its author sees it: 7 and not 7.0, and 007 where the format pads it."""
    value = cell.value
    if cell.data_type == "e":
        return f"[cell {cell.coordinate} holds the error {value}]"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value).strip(BLANKS)
