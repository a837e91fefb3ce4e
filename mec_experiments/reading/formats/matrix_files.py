"""Matrices in Matrix Market files, and as SciPy's `save_npz` or numpy's `save` wrote them.

SciPy's reader of Matrix Market takes 1,5 for 1, and needs the banner and nodes that count from 1.
"""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np

from mec_experiments.data.labels import as_labels, number_labels
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Ints
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.formats.adjacency import matrix_links, refuse_one_triangle
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables.rows import SPACES
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.text_table import read_body
from mec_experiments.reading.tables.weights import read_weights
from mec_experiments.reading.unpacking import damage_named, open_zip

_BANNER = re.compile(
    rb"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(pattern|real|double|integer)\s+"
    rb"(general|symmetric)\b",
    re.I,
)
_SIZES = re.compile(rb"(?>\s*+%[^\n]*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})[ \t]*(\d{0,18})\s*\n")


def _fit_matrix_market(file: Evidence) -> Fit:
    """Without a banner, a first line of sizes gives itself away by counting the others."""
    if file.begins(rb"\s*%+MatrixMarket"):
        return Fit.SURE
    start = _SIZES.match(file.text, 0, 2**16)
    if not start or file.options.header is not None or file.options.columns:
        return Fit.NO
    height, width, entries = _sizes(start, square=not start[3])
    if not entries <= file.text.count(b"\n", start.end()) + 1 <= entries + 3:
        return Fit.NO
    table = read_body(file.text, start.end(), SPACES, file.name, 1)
    if table.length != entries or len(table.columns) < 2:
        return Fit.NO
    tops = [table.numbers(column, "node", ".").max() for column in (0, 1)]
    if tops[0] > height or tops[1] > width:
        return Fit.NO
    if file.suffix == ".mtx" or (height == width and (start[3] or entries > height)):
        return Fit.SURE
    return Fit.MAYBE if entries >= 5 and max(tops) >= max(height, width) - 1 else Fit.NO


def _sizes(line: re.Match[bytes], *, square: bool) -> tuple[int, int, int]:
    """The numbers of rows, columns and entries. A `square` line gives the first two as one."""
    if square:
        return int(line[1]), int(line[1]), int(line[2])
    return int(line[1]), int(line[2]), int(line[3] or 0)


def read_matrix_market(file: Evidence) -> Links:
    """Nodes are 1 to n, as the size line declares. A first line `n m` heads a plain edge list."""
    data, name, options = file.text, file.name, file.options
    banner = _BANNER.match(data)
    start = _SIZES.match(data if data.endswith(b"\n") else data + b"\n")
    if start is None or (not banner and file.begins(rb"\s*%+MatrixMarket")):
        raise InputError(
            f"{name} must begin with a Matrix Market banner and a size line, for a general or "
            "symmetric matrix of real numbers, integers or a pattern."
        )
    words = banner.groups() if banner else (b"coordinate", b"", b"general")
    layout, field, symmetry = (word.decode().lower() for word in words)
    listed = not banner and not start[3]
    nodes, width, declared = _sizes(start, square=listed)
    line = start[0].count(b"\n")
    limits.check_declared(nodes if width == nodes else nodes + width, f"{name}, line {line}")
    if nodes != width and symmetry == "symmetric":
        raise InputError(f"{name}, line {line}: a symmetric matrix must be square.")
    table = read_body(data, min(start.end(), len(data)), SPACES, name, line + 1)
    mirrored = symmetry == "symmetric"
    dense = layout == "array"
    full = nodes * (nodes + 1) // 2 if mirrored else nodes * width
    expected = full if dense else declared
    if table.length != expected:
        raise InputError(f"{name} has {table.length:,} entries, and declares {expected:,}.")
    if not expected:
        raise InputError(f"{name} has no links.")
    has_values = dense or (field != "pattern" if banner else len(table.columns) > 2)
    cells = (0 if dense else 2) + (1 if has_values else 0)  # row and column, and then the value
    if len(table.columns) < cells:
        raise InputError(f"{table.place(0)}: an entry needs {cells} numbers.")
    first = 1
    if not banner and min(table.numbers(end, "node number", ".").min() for end in (0, 1)) == 0:
        first = 0
    rows: Ints
    columns: Ints
    if dense:
        columns, rows = np.triu_indices(nodes) if mirrored else divmod(np.arange(full), nodes)
    else:
        rows, columns = node_numbers(table, 0, nodes, first), node_numbers(table, 1, width, first)
    values = table.numbers(cells - 1, "entry", ".") if has_values else np.ones(expected)
    sides = as_labels(np.arange(nodes) + first), as_labels(np.arange(width) + first)
    notes = [] if banner else ["no banner, and the first line gives the sizes"]
    if listed:
        links = Links(sides[0], rows, columns, notes=notes)
        column = 2 if has_values and options.weighted is not False else None
        return replace(links, **read_weights(table, column, replace(options, decimal=".")))
    links = matrix_links(sides, rows, columns, values, options, table.place).noting(*notes)
    if not banner:
        refuse_one_triangle(links, options, name)
    return replace(links, directed=False) if mirrored else links


def node_numbers(table: Table, column: int, nodes: int, first: int = 1) -> Ints:
    """A column of node numbers that start at `first`, counted from 0."""
    numbers = table.numbers(column, "node number", ".") - first
    wrong = (numbers < 0) | (numbers >= nodes) | (numbers != np.floor(numbers))
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"{table.place(row)}: {numbers[row] + first:g} is not among the nodes {first} to "
            f"{nodes + first - 1}."
        )
    return numbers.astype(np.int32)


MATRIX_MARKET = Format("mtx", "Matrix Market", _fit_matrix_market, read_matrix_market)


def read_array(file: Evidence) -> Links:
    """Nodes count from 1, as in other matrices without labels. No pickle is loaded."""
    with damage_named(file.name, "holds no readable matrix"):
        matrix = _load(file)
    values = matrix.data.astype(np.float64)

    def place(entry: int) -> str:
        return f"{file.name}, row {matrix.row[entry] + 1}"

    if not np.isfinite(values).all():
        raise InputError(f"{place(int(np.argmin(np.isfinite(values))))}: an entry is not finite.")
    if not values.any():
        raise InputError(f"{file.name} has no links.")
    if file.options.format not in ("npz", "matrix") and not file.options.two_mode:
        thin = min(matrix.shape) == 2 < max(matrix.shape) and not (values % 1).any()
        if thin and file.options.format == "edges":
            ends = matrix.toarray().astype(np.int64)
            labels, numbers = number_labels(*map(as_labels, ends if len(ends) == 2 else ends.T))
            return Links(labels, numbers[0], numbers[1], notes=["in pairs of ends"])
        if thin and values.max() > 1:
            raise InputError(
                f"{file.name} may be a list of links or a matrix. Set {spelled('format', 'edges')} "
                f"or {spelled('format', 'npz')}."
            )
        if file.options.format:
            raise InputError(
                f"{file.name} is a matrix, which {spelled('format', file.options.format)} is not."
            )
    rows, columns = (as_labels(np.arange(1, size + 1)) for size in matrix.shape)
    links = matrix_links((rows, columns), matrix.row, matrix.col, values, file.options, place)
    refuse_one_triangle(links, file.options, file.name)
    return links.noting("nodes numbered from 1")


def _load(file: Evidence) -> Any:
    from scipy import sparse

    members = open_zip(file.data, file.name).namelist() if file.container == "npz" else []
    saved = np.load(io.BytesIO(file.data))
    if len(members) <= 1:
        matrix = sparse.coo_array((saved[members[0]] if members else saved) * 1)
    elif "shape.npy" not in members:
        raise ValueError(f"it has the arrays {examples(members)}. Save one with save_npz.")
    else:
        limits.check_declared(int(saved["shape"].max()), file.name)
        matrix = sparse.load_npz(io.BytesIO(file.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise ValueError("it needs two dimensions and real numbers")
    return matrix.tocoo()


NUMPY = Format(
    "npz",
    "sparse matrix",
    lambda file: Fit.SURE if file.container in ("npz", "npy") else Fit.NO,
    read_array,
)
