"""The csv.zip files of the Netzschleuder catalogue."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from mec_experiments.data.labels import as_labels
from mec_experiments.errors import InputError
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Fit, Format
from mec_experiments.reading.formats.matrix_market import node_numbers
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.arrow_input import arrow_input
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.weights import read_weights, weight_column
from mec_experiments.reading.unpacking import damage_named, open_zip

# Cells of the text from `_mark_quotes`. One that may hold doubtful quotes is still certain if the
# quote after them cannot open another cell.
_BARE = rb'[^",\r\n]*+(?:(?<=[\\\0])")?'
_DOUBTFUL = rb'"(?>[^"]*+(?<=\\)")*+'
_CELL = re.compile(rb'%b(?:[^"]*+")?|%b' % (_DOUBTFUL, _BARE))
_CERTAIN = rb'(?>"[^"]*+(?<!\\)"|%b[^"]*+(?<![,\n\0])"|[^",\r\n]*+(?:(?<=\0)")?)' % _DOUBTFUL
_QUOTE = re.compile(rb'"')


def read_zip(data: bytes, name: str, options: Options) -> Links:
    """Labels are the row numbers of nodes.csv. The file does not say whether it is directed."""
    with damage_named(name):
        archive = open_zip(data, name)
        nodes = _count_nodes(_table(archive.read("nodes.csv"), f"{name}, nodes.csv"))
        table = _table(archive.read("edges.csv"), f"{name}, edges.csv")
    if not table.length or len(table.columns) < 2:
        raise InputError(f"{name} has no links.")
    sources, targets = (node_numbers(table, column, nodes, first=0) for column in (0, 1))
    weights = read_weights(table, weight_column(Columns(table), (0, 1), options), options)
    return Links(as_labels(np.arange(nodes)), sources, targets, **weights)


def _count_nodes(table: Table) -> int:
    """The index column shows if a label was taken for a row, or a row for part of a label."""
    if table.header and table.header[0] == "index":
        indices = node_numbers(table, 0, table.length, first=0)
        if (repeated := np.flatnonzero(np.bincount(indices) > 1)).size:
            raise InputError(f"{table.name}: more than one row has the index {repeated[0]}.")
    return table.length


def _table(data: bytes, name: str) -> Table:
    limits.check_lines(data, name)
    first, _, body = data.partition(b"\n")
    header = [heading.strip() for heading in first.decode().removeprefix("#").split(",")]
    names = [str(number) for number in range(len(header))]
    if not body.strip():
        return Table(name, [], int)
    table = csv.read_csv(
        arrow_input(_escape_backslashes(body, len(header), name)),
        csv.ReadOptions(column_names=names, block_size=2 * limits.LINE_BYTES),
        csv.ParseOptions(escape_char="\\", newlines_in_values=True),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return Table(name, table.columns, lambda row: row + 2, header)


def _escape_backslashes(body: bytes, width: int, name: str) -> bytes:
    """The site escapes a quote with a backslash, but leaves a backslash as it is."""
    doubtful = re.search(rb'\\"(?![^,\r\n])', body)
    unpaired = (body.count(b'"') - body.count(b'\\"')) % 2
    cuts = _closing_quotes(body, width, name) if doubtful or unpaired else []
    return b"".join(
        body[start:end].replace(b"\\", b"\\\\").replace(b'\\\\"', b'\\"')
        for start, end in pairwise([0, *cuts, len(body)])
    )


def _mark_quotes(body: bytes) -> bytes:
    """The same positions, with a backslash left only before the quotes that are in doubt.

    A quote that no separator follows is text. One ends its cell, and gets a NUL for its backslash,
    if the next quote cannot close a cell.
    """
    text = re.sub(rb'\\"(?=[^,\r\n])', b"__", body)
    return re.sub(rb'\\"(?=[^"]*+(?:"[^,\r\n]|\Z))', b'\0"', text)


def _closing_quotes(body: bytes, width: int, name: str) -> list[int]:
    """Where a quote closes its cell although a backslash stands before it.

    Before a comma or a line's end, such a quote may as well be an escaped one. This searches, short
    cells first, for a reading in which each row starts with a number and has `width` cells. Rows
    that leave no doubt are passed in one match, and no cell is tried twice in the same column.
    """
    newline = rb"(?>\r\n)++" if body.endswith(b"\r\n") else rb"(?>\r?\n)++"
    row_end = rb'(?:%b(?="?\d|\Z)|\Z)' % newline
    rows = rb"(?>%b(?:,%b){%d}%b)*+" % (_CERTAIN, _CERTAIN, width - 1, row_end)
    separators = [re.compile(b",")] * (width - 1) + [re.compile(row_end + rows)]
    text = _mark_quotes(body)
    first = re.match(rb"[\r\n]*+" + rows, text)
    # Each reading holds its next cell's start and column, and its closing quotes as a linked list.
    readings: list[tuple[int, int, Any]] = [(first.end() if first else 0, 0, None)]
    tried: set[int] = set()
    while readings:
        start, column, closing = readings.pop()
        if start == len(text) and not column:
            cuts = [quote.start() + 1 for quote in re.finditer(b'\0"', text)]
            while closing:
                cut, closing = closing
                cuts.append(cut)
            return sorted(cuts)
        if start * width + column in tried or not (cell := _CELL.match(text, start)):
            continue
        tried.add(start * width + column)
        quoted = text.startswith(b'"', start)
        ends = [cell.end()]
        if quoted:
            ends = [quote.end() for quote in _QUOTE.finditer(text, start + 1, cell.end())]
        for end in reversed(ends):
            if separator := separators[column].match(text, end):
                more = (end - 1, closing) if quoted else closing
                readings.append((separator.end(), (column + 1) % width, more))
    line = body.count(b"\n", 0, max(tried) // width) + 2
    raise InputError(f"{name}, line {line}: the quotes do not divide the row into {width} cells.")


FORMAT = Format(
    "netzschleuder",
    "Netzschleuder zip",
    lambda file: Fit.SURE if file.container == "netzschleuder" else Fit.NO,
    lambda file: read_zip(file.data, file.name, file.options),
)
