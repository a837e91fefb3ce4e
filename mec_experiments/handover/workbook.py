"""A document as a workbook: its words on one sheet, and each table on another."""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from mec_experiments.errors import InputError, shortened
from mec_experiments.handover.document import HEADINGS, Document, table_of
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.presentation.table import Table
from mec_experiments.storage.atomic import atomic

MOST_ROWS, MOST_LETTERS = 1_048_575, 32_767  # of a sheet below its headings, and of a cell


def write_workbook(document: Document, path: Path) -> None:
    book, source = Workbook(write_only=True), document.source
    words = {
        "Question": [document.question, *document.conditions],
        "Answer": [*document.answer, *document.key],
        "Picks": [", ".join(document.picks)] if document.picks else [],
        "Tables": [f"{table.title}: {table.caption}" for table in document.tables],
        "Assumptions": [*document.assumptions, *source.notes],
        "To repeat it": [source.command],
    }
    lines = [(part, line) for part, texts in words.items() for line in texts]
    _add_sheet(book, table_of("Answer", "", ["Part", "Text"], lines))
    for table in document.tables:
        _add_sheet(book, table)
    if curves := document.curves:
        rows = [
            (name, count, *point) for name in curves for count, point in enumerate(curves[name])
        ]
        headings = ["List", "Picks", "Value", HEADINGS["low"], HEADINGS["high"]]
        _add_sheet(book, table_of("Value by picks", "", headings, rows))
    with atomic(path) as temporary:
        book.save(temporary)


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"A sheet holds {MOST_ROWS:,} rows, and not {rows:,}. Write CSV.")


def _add_sheet(book: Any, table: Table) -> None:
    """Numbers keep all their digits."""
    headings, rows = [column.heading for column in table.columns], table.rows
    check_rows(len(rows))
    sheet = book.create_sheet(table.title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(headings, *rows[:100], strict=True), 1):
        letters = max(len(cell) if isinstance(cell, str) else 10 for cell in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(letters + 2, 100)
    header = [_cell(sheet, heading) for heading in headings]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows:
        sheet.append([_cell(sheet, value) if isinstance(value, str) else value for value in row])


def _cell(sheet: Any, text: str) -> Any:
    """Text stays text, even if it begins with = or reads as an error code."""
    text = shortened(printable(text), MOST_LETTERS)
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if len(text) > 100:
        cell.alignment = Alignment(wrap_text=True)
    return cell
