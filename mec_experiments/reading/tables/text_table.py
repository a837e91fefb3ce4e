"""Delimited text. Arrow reads a regular file, and Python's csv module any other."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mec_experiments.errors import InputError, spelled
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.rows import (
    BLANKS,
    COMMENT_SIGNS,
    SPACES,
    Row,
    choose_separator,
    is_number,
    sample,
    scan,
)
from mec_experiments.reading.tables.table import (
    Table,
    arrow_input,
    count_titles,
    from_rows,
    title_notes,
)

HEAD_BYTES = 2**16
SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def read_text_table(data: bytes, name: str, separator: str | None = None) -> Table:
    """The table in UTF-8 text, below any comments and titles."""
    head = head_of(data)
    first_line = 1
    if announced := re.match(r'"?sep=(.)"?[ \t\r,;]*\n', head):  # Excel's way to name it
        separator = separator or announced[1]
        data = data[len(announced[0].encode()) :]
        head = head[announced.end() :]
        first_line = 2
    separator = check_separator(separator) or choose_separator(head)
    rows = sample(head, separator)
    titles = rows[: count_titles(rows, separator)]
    rows = rows[len(titles) :]
    above = head[: rows[0].start] if rows else ""
    comments = [
        line.strip() for line in above.split("\n") if line.lstrip().startswith(COMMENT_SIGNS)
    ]
    body = memoryview(data)[len(above.encode()) :]
    table = read_body(data, len(data) - len(body), separator, name, first_line + above.count("\n"))
    notes = title_notes([row for row in titles if not row.cells[0].startswith(COMMENT_SIGNS)])
    header = _commented_header(comments, table)
    return replace(table, header=header, comments=comments, notes=notes + table.notes)


def head_of(data: bytes) -> str:
    """The first whole lines: enough of them to tell the layout, and past any long preamble."""
    preamble = re.match(rb"(?>[#%].*+\n|\s++)*+", data)
    end = data.find(b"\n", (preamble.end() if preamble else 0) + HEAD_BYTES)
    return data[: end + 1 or None].decode()


def check_separator(separator: str | None) -> str | None:
    """One character, from itself or its name."""
    sign = SEPARATOR_NAMES.get(separator or "", separator)
    if sign is not None and (len(sign) != 1 or not sign.isascii() or sign in '"\r\n'):
        raise InputError(
            f"{spelled('separator')} must be one character, tab or space, not {separator!r}."
        )
    return sign


def read_body(data: bytes, start: int, separator: str, name: str, first_line: int) -> Table:
    """The rows from byte `start` on, which is on line `first_line`."""

    def rows() -> Iterator[Row]:
        return scan(data[start:].decode(), separator, name, first_line)

    if columns := _regular_columns(data, start, separator):
        return Table(
            name, columns, lambda row: next(islice(rows(), row, None)).line, separator=separator
        )
    body = list(rows())
    # Among numbers, `#note` is a comment. Among words it is a label, such as a hashtag.
    unmarked = [row for row in body if not row.cells[0].startswith(COMMENT_SIGNS)]
    numeric = unmarked and all(is_number(row.cells[0]) for row in unmarked[1:] or unmarked)
    return from_rows(unmarked if numeric else body, name, separator)


def _regular_columns(data: bytes, start: int, separator: str) -> list[Any] | None:
    """The columns, if no comment, stray blank, odd quote or empty first cell is in the way."""
    first = sample(data[start : data.find(b"\n", start) + 1 or None].decode(), separator)

    def holds(signs: bytes) -> bool:
        """One byte is much faster to search for than two, and is usually absent."""
        return data.find(signs[-1:], start) >= 0 and data.find(signs, start) >= 0

    odd = [b"\n#", b"\n%", b"\n//", *([b"\t", b"{"] if separator == SPACES else [])]
    lone_return = holds(b"\r") and data.count(b"\r", start) != data.count(b"\r\n", start)
    if not first or lone_return or any(map(holds, odd)):
        return None
    # Arrow would read past a quote that is not closed, so each pair must enclose a whole cell.
    sign = re.escape(separator.encode())
    well_quoted = re.compile(rb'(?>[^"]++|(?<![^%b\n])"[^"\n]*+"(?![^%b\r\n]))*+' % (sign, sign))
    last_quote = data.rfind(b'"', start)
    if last_quote >= 0 and not well_quoted.fullmatch(data, start, last_quote + 2):
        return None
    try:
        columns = arrow_columns(data, start, len(first[0].cells), delimiter=separator)
    except pa.ArrowInvalid:
        return None
    filled = columns if separator == SPACES else columns[:1]
    if not all(pc.min(pc.binary_length(column)).as_py() for column in filled):
        return None
    blanks = [blank.encode() for blank in BLANKS if blank not in (separator, "\r")]
    if any(map(holds, blanks)):
        for column in columns:
            if pc.any(pc.not_equal(pc.utf8_trim(column, BLANKS), column)).as_py():
                return None
    return columns


def arrow_columns(data: bytes, start: int, width: int, **dialect: Any) -> list[Any]:
    """Columns of text, from rows that all have `width` cells."""
    names = [str(number) for number in range(width)]
    table = csv.read_csv(
        arrow_input(data, start),
        csv.ReadOptions(column_names=names, block_size=2**23),
        csv.ParseOptions(**dialect),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
    )
    return list(table.columns)


def _commented_header(comments: list[str], table: Table) -> list[str] | None:
    """The headings in a last comment such as `# source, target, weight`."""
    if not comments or not table.length or named_ends(table.row(0)):
        return None
    for separator in (table.separator or ",", ",", SPACES):
        for row in sample(comments[-1].lstrip("#% \t"), separator):
            if len(row.cells) == len(table.columns) and named_ends(row.cells):
                return row.cells
    return None
