"""Matrices, with or without labels. Row u, column v is the link from u to v.

Rows and columns that have different labels, or differ in number, are two modes.
"""

import re
import unicodedata
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, as_labels, number_labels
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Floats, Ints
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links, Options, two_modes
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import KONECT
from mec_experiments.reading.tables.header import TOTAL
from mec_experiments.reading.tables.numbers import Place, check_weights, parse_numbers
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.table import Table, from_rows
from mec_experiments.reading.tables.weights import offering_no_weights

EMPTY = ["", "0", "-"]
BLANK = "(blank)"


class Grid(NamedTuple):
    """A matrix's cells, and the labels that it has."""

    body: Table
    rows: list[str] | None
    columns: list[str] | None


def _table(file: Evidence) -> Table:
    """Between spaces, a node with a blank label leaves the header and its own row a cell short."""
    rows = [] if file.container else file.first_rows
    is_header_short = len(rows) > 3 and len(rows[0].cells) == len(rows) - 2
    if is_header_short and not any(map(is_number, rows[0].cells)):
        names = [row.cells[0] if len(row.cells) == len(rows) else BLANK for row in rows[1:]]
        if [name for name in names if name != BLANK] == rows[0].cells:
            header = rows[0]._replace(cells=["", *names])
            body = [
                row._replace(cells=[name, *row.cells[-len(names) :]])
                for name, row in zip(names, rows[1:], strict=True)
            ]
            return from_rows([header, *body], file.name, file.separator)
    return file.table


def _grid(table: Table, options: Options) -> Grid:
    """Which of the first row and the first column are labels."""
    width = len(table.columns)
    first = table.header or table.row(0)
    below = table.with_header().cells(0, table.length)
    begins_with_word = not is_number(first[0])
    are_distinct = len({*first}) == width
    has_corner = first[0] == "" and are_distinct
    is_mirrored = begins_with_word and {*first[1:]} == {*below}
    has_spare_row = are_distinct and table.length == width + 1
    heads_numbers = begins_with_word and are_distinct and width > 3 and all(map(is_number, below))
    has_words = table.header is not None or not all(map(_is_entry, first[1:]))
    looks_headed = has_words or has_corner or is_mirrored or has_spare_row or heads_numbers
    is_headed = looks_headed if options.header is None else options.header
    body = table.with_header() if is_headed else table
    heads_labels = has_corner or (begins_with_word and body.length != width)
    has_labels = not all(map(_is_entry, body.cells(0))) or (body.header and heads_labels)
    rows = body.cells(0, body.length) if has_labels else None
    start = 0 if rows is None else 1
    cells = replace(body, columns=body.columns[start:], header=None)
    return Grid(cells, rows, None if body.header is None else body.header[start:])


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell in EMPTY


def _value(entry: str) -> float:
    return 0 if entry in EMPTY else float(entry.replace(",", "."))


def _fit(file: Evidence) -> Fit:
    """Links fill a table's first columns. A matrix is empty in places, or repeats its labels."""
    table = _table(file)
    if len(table.columns) < 3 or table.length < 2 or KONECT.match("".join(table.comments[:1])):
        return Fit.NO
    first = table.header or table.row(0)
    if len(table.columns) < 30 and headings.named_ends(first):
        return Fit.NO
    head = replace(table, columns=[column[: max(1000, len(first) + 2)] for column in table.columns])
    body, rows, columns = _grid(head, file.options)
    width = len(body.columns)
    sampled = [body.cells(column) for column in range(min(width, 200))]
    if rows and columns and {*rows} == {*_spelled_as(rows, columns)} and len(rows) == width:
        return Fit.SURE if width > 2 or body.is_numeric(1) else Fit.NO
    if not body.length or not all(_is_entry(cell) for cells in sampled for cell in cells):
        return Fit.NO
    if any(labels and len({*labels}) < len(labels) for labels in (rows, columns)):
        return Fit.NO
    values = np.array([[*map(_value, cells)] for cells in sampled])
    if rows is None and body.length == width:
        # Three or four links with as many columns are square too, but have no empty diagonal.
        return Fit.LIKELY if width > 4 or not values.diagonal().any() else Fit.NO
    zeros = np.mean(values == 0, axis=1)
    binary = np.isin(values, (0, 1)).all()
    if rows and columns and first[0] == "" and binary:
        return Fit.LIKELY
    if rows and not all(map(is_number, rows)):
        return Fit.LIKELY if (columns and first[0] == "") or zeros.mean() >= 0.2 else Fit.NO
    if columns and any(map(headings.paired, columns, columns[1:])) and not binary and width < 30:
        return Fit.NO
    sparse = zeros[:2].min() >= 0.3 or (width > 7 and zeros[:2].max() >= 0.3)
    fewest_rows = 4 if rows else 5
    if (binary and body.length >= fewest_rows) or (width > 3 and sparse):
        return Fit.LIKELY
    return Fit.NO


def read_matrix(file: Evidence) -> Links:
    """A link for each cell that is neither 0 nor empty."""
    table = _table(file)
    options = file.options
    if not table.length:
        raise InputError(f"{file.name} has no links.")
    body, rows, columns = _grid(table, options)
    height, width = body.length, len(body.columns)
    if not height or not width:
        raise InputError(f"{file.name} has no links.")
    for labels in filter(None, (rows, columns)):
        if len({*labels}) < len(labels) or "" in labels:
            raise InputError(
                f"{file.name}: two rows or columns have the same label, or one has none."
            )
        if TOTAL.fullmatch(labels[-1]):
            raise InputError(
                f"{file.name}: {labels[-1]!r} looks like a row or column of totals. Remove it."
            )
    if rows and columns and rows[-1] == columns[-1] == "All" and {*rows} != {*columns}:
        raise InputError(
            f"{file.name}: 'All' looks like pandas' totals. Remove its row and column."
        )
    typed = columns
    if rows and columns and not options.two_mode:
        columns = _spelled_as(rows, columns)
    respelled = columns != typed
    cells = pa.concat_arrays([body.text(column) for column in range(width)])
    filled = np.flatnonzero(np.asarray(pc.invert(pc.is_in(cells, value_set=as_labels(EMPTY)))))

    def place(entry: int) -> str:
        return body.place(int(filled[entry] % height))

    values = parse_numbers(cells.take(filled), "entry", place, options.decimal, body.separator)
    if height == width and not options.two_mode:
        rows, columns = rows or columns, columns or rows
    sides = (
        as_labels(rows or np.arange(1, height + 1)),
        as_labels(columns or np.arange(1, width + 1)),
    )
    numbered = rows is None or columns is None
    links = matrix_links(sides, filled % height, filled // height, values, options, place, numbered)
    letters = respelled and all(len(label) == 1 for label in typed or ())
    if letters and options.two_mode is None and (links.sources == links.targets).any():
        raise InputError(
            f"{table.name}: the labels of rows and columns differ only in case. Set "
            f"{spelled('two_mode', True)} if they are different kinds of node, and "
            f"{spelled('two_mode', False)} if they are the same nodes."
        )
    refuse_one_triangle(links, options, table.name)
    if numbered:
        links = links.noting("nodes numbered from 1")
    if respelled:
        links = links.noting("columns matched to rows that are spelled a little differently")
    return links.noting(*table.notes)


def refuse_one_triangle(links: Links, options: Options, name: str) -> None:
    """Ask about a matrix that does not say whether it is symmetric, and may be half of one."""
    below, above = (links.sources > links.targets).any(), (links.sources < links.targets).any()
    if links.directed and options.directed is None and not (below and above):
        raise InputError(
            f"{name} fills only one triangle, which may be half of an undirected network or a "
            f"directed one. Set {spelled('directed', True)} or {spelled('directed', False)}."
        )


def _spelled_as(rows: list[str], columns: list[str]) -> list[str]:
    """The columns' labels as the rows spell them, where they differ only in case, signs or accents.

    R heads the column of `Ann Lee` with `Ann.Lee`, and that of `7` with `X7` or `V7`.
    """
    row_keys, column_keys = ([_letters(label) for label in side] for side in (rows, columns))
    pairs = zip(row_keys, column_keys, strict=False)
    is_in_same_order = all(column in (row, f"x{row}", f"v{row}") for row, column in pairs)
    if is_in_same_order and len(rows) == len(columns) and {*rows} != {*columns}:
        return rows
    by_key = dict(zip(row_keys, rows, strict=True))
    if len(by_key) < len(rows) or len({*column_keys}) < len(columns):
        return columns
    if {*row_keys} != {*column_keys}:  # the rows a to e and the columns A to C are two modes
        by_key = {key: row for key, row in by_key.items() if len(key) > 1 and not key.isdecimal()}
    return [by_key.get(key, column) for key, column in zip(column_keys, columns, strict=True)]


def _letters(label: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", label).casefold())


def matrix_links(
    sides: tuple[Labels, Labels],
    rows: Ints,
    columns: Ints,
    values: Floats,
    options: Options,
    place: Place,
    numbered: bool = True,
) -> Links:
    """The entries of a matrix as links. A symmetric matrix is an undirected network."""
    if options.weighted is not False:
        with offering_no_weights():
            check_weights(values, place)
    rows, columns, values = (array[values != 0] for array in (rows, columns, values))
    heading = "'entries'" if (values != 1).any() else None
    if len(values) and _has_two_modes(sides, options, place, numbered):
        nodes = two_modes(*sides, ("row", "column"))
        ends: Any = {"sources": nodes.sources[rows], "targets": nodes.targets[columns]}
        return replace(nodes, **ends, weights=values, weight_column=heading)
    labels, (row_nodes, column_nodes) = number_labels(*sides)
    rows, columns = row_nodes[rows], column_nodes[columns]
    one, other = np.lexsort((values, columns, rows)), np.lexsort((values, rows, columns))
    pairs = (rows, columns), (columns, rows), (values, values)
    symmetric = all(np.array_equal(first[one], second[other]) for first, second in pairs)
    kept = rows <= columns if symmetric else slice(None)
    links = Links(labels, rows[kept], columns[kept], not symmetric, None, values[kept], heading)
    return replace(links, ends=("row", "column"))


def _has_two_modes(
    sides: tuple[Labels, Labels], options: Options, place: Place, numbered: bool
) -> bool:
    rows, columns = sides
    if numbered:
        return len(rows) != len(columns) or bool(options.two_mode)
    if options.two_mode:
        return True
    only = [
        one.filter(pc.invert(pc.is_in(one, value_set=other))) for one, other in (sides, sides[::-1])
    ]
    if 0 < len(only[0]) + len(only[1]) < len(rows) + len(columns):
        if options.two_mode is False:
            return False
        raise InputError(
            f"{place(0).partition(',')[0]}: rows and columns share some labels, but not "
            f"{examples(pa.concat_arrays(only).tolist(), 3)}. Set {spelled('two_mode', True)} if "
            f"they are different kinds of node, and {spelled('two_mode', False)} if equal labels "
            "are one node."
        )
    return bool(len(only[0]))


FORMAT = Format("matrix", "matrix", _fit, read_matrix)
