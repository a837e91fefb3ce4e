"""All that is known about a file before a format is chosen. Each fact is worked out once."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mec_experiments.errors import InputError
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.header import with_header_settled
from mec_experiments.reading.tables.rows import COMMENT_SIGNS, Row, choose_separator, sample, scan
from mec_experiments.reading.tables.stored_tables import read_parquet, read_workbook
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.text_table import check_separator, head_of, read_text_table
from mec_experiments.reading.unpacking import COMPRESSED, plain_lines, read_file, to_utf8, zip_kind


class Fit(IntEnum):
    """How well a format fits. A reading that only may be right is never taken unasked."""

    NO = 0
    MAYBE = 1
    LIKELY = 2
    SURE = 3


@dataclass(frozen=True, eq=False)
class Evidence:
    """A file's name and unpacked bytes, and what the user has said about it."""

    name: str
    data: bytes
    options: Options

    @classmethod
    def of(cls, path: str | Path, options: Options | None = None) -> "Evidence":
        return cls(Path(path).name, read_file(path), options or Options())

    @property
    def suffix(self) -> str:
        """The last one that names no compression."""
        suffixes = [
            suffix for suffix in Path(self.name.lower()).suffixes if suffix not in COMPRESSED
        ]
        return suffixes[-1] if suffixes else ""

    @cached_property
    def container(self) -> str | None:
        """The kind of binary file that this is, if it is one that we read."""
        if self.data.startswith(b"PAR1") and b"\0" in self.data:
            return "parquet"
        if self.data.startswith(b"\x93NUMPY"):
            return "npy"
        return zip_kind(self.data)

    @cached_property
    def decoded(self) -> tuple[bytes, list[str]]:
        """The text as UTF-8, and notes on getting there. A binary file has none."""
        if self.container:
            return b"", []
        text, notes = to_utf8(self.data, self.options.encoding, self.name)
        return plain_lines(text, self.name), notes

    @property
    def text(self) -> bytes:
        return self.decoded[0]

    def begins(self, pattern: bytes) -> Fit:
        """Sure if the text begins with this marker."""
        return Fit.SURE if re.match(pattern, self.text[: 2**16], re.I) else Fit.NO

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line's number and text."""
        return enumerate(self.text.decode().removesuffix("\n").split("\n"), 1)

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    @cached_property
    def separator(self) -> str:
        return check_separator(self.options.separator) or choose_separator(head_of(self.text))

    @cached_property
    def first_rows(self) -> list[Row]:
        """A sample of the rows, which need not be equally long."""
        if self.container:
            return list(self.table.rows(most=200))
        return _without_remarks(sample(head_of(self.text), self.separator))

    @cached_property
    def rows(self) -> list[Row]:
        if self.container:
            return list(self.table.rows())
        return _without_remarks(list(scan(self.text.decode(), self.separator, self.name)))

    @cached_property
    def _table(self) -> Table | InputError:
        try:
            if self.container == "parquet":
                return read_parquet(self.data, self.name)
            if self.container == "xlsx":
                return read_workbook(self.data, self.name, self.options.sheet)
            return read_text_table(self.text, self.name, self.options.separator)
        except InputError as error:
            return error

    @property
    def table(self) -> Table:
        """The cells, lined up. Its first row may be a header."""
        if isinstance(self._table, InputError):
            raise self._table
        return self._table

    @cached_property
    def columns(self) -> Columns:
        """The table as a link per row: with its header settled, and what its columns show."""
        return Columns(with_header_settled(self.table, self.options))


class Format(NamedTuple):
    """`name` is its value of the option `format`, and `title` what messages call it."""

    name: str
    title: str
    fit: Callable[[Evidence], Fit]
    read: Callable[[Evidence], Links]


def _without_remarks(rows: list[Row]) -> list[Row]:
    """Among numbers, and above all other rows, `#note` is a comment."""
    plain = [row for row in rows if not row.cells[0].startswith(COMMENT_SIGNS)]
    if all(row.cells[0].isdecimal() for row in plain):
        return plain
    return [row for row in rows if row.line >= plain[0].line]
