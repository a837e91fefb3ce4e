"""A DataFrame as a matrix, or as a list of links that is read like a file's."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.data.convert import ROLES
from mec_experiments.data.labels import Labels, as_labels
from mec_experiments.errors import InputError
from mec_experiments.reading.formats.column_lists import read_contact_rows
from mec_experiments.reading.formats.edge_list import read_edge_list
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.table import Table

Frame = Any  # a pandas DataFrame
Nodes = dict[Any, str]  # the user's own nodes, in their order, each with its label


def as_matrix(frame: Frame, options: Options) -> tuple[Any, list[Any]] | None:
    """The entries and the nodes, if the rows and the columns are the same nodes."""
    import pandas as pd

    if frame.empty or options.columns or options.format == "edges":
        return None
    if frame.shape[1] == len(frame) + 1 and _same_texts(frame.iloc[:, 0], frame.columns[1:]):
        frame = frame.set_index(frame.columns[0])
    if frame.shape[0] != frame.shape[1]:
        return None
    is_unlabelled = isinstance(frame.index, pd.RangeIndex)
    may_be_links = isinstance(frame.columns, pd.RangeIndex) and len(frame) in (2, 3)
    if _same_texts(frame.index, frame.columns) and not (is_unlabelled and may_be_links):
        return frame.rename(columns=str)[[*map(str, frame.index)]].to_numpy(), frame.index.tolist()
    if options.format == "matrix":
        return frame.to_numpy(), frame.columns.tolist()
    is_numeric = all(kind.kind in "biuf" for kind in frame.dtypes)
    if is_numeric and len(frame) > 1 and not _has_ends(frame):
        raise InputError(
            'The table is square, so it may be a matrix or a list of links. Set format to "matrix" '
            'or "edges", or name the columns of the ends source and target.'
        )
    return None


def _has_ends(frame: Frame) -> bool:
    """Whether two columns of a square table of numbers are surely the ends of links.

    Headings such as `u, v` may also be the first nodes of a small matrix. Then the next heading
    goes on in the same way, as in `a, b, c`, or the diagonal is empty.
    """
    names = [*map(str, frame.columns)]
    if headings.named_ends(names) or headings.ends_by_role(names):
        return True
    if len(names) > 3 or not any(map(headings.paired, names, names[1:])):
        return False
    has_weight_or_time = any(headings.weight_name(name) or headings.is_time(name) for name in names)
    is_series = len(names) == 3 and len({name[:-1].casefold() for name in names}) == 1
    has_empty_diagonal = not np.diagonal(frame.fillna(0)).any()
    return not has_empty_diagonal and (has_weight_or_time or not is_series)


def _same_texts(rows: Any, columns: Any) -> bool:
    """pandas reads the labels above a matrix as text, and those beside it as numbers."""
    texts = {*map(str, rows)}
    return len(texts) == len(rows) and texts == {*map(str, columns)}


def stated_by(frame: Frame, options: Options) -> Options:
    """The options, with what `read_contacts` left in the table's `attrs` for those not set."""
    keys = ("directed", "time_unit") if "time" in frame.columns else ("directed",)
    stated = {key: frame.attrs.get(key) for key in keys}
    unset = {key: value for key, value in stated.items() if getattr(options, key) is None}
    return replace(options, **unset, decimal=options.decimal or ".")


def links_of_table(frame: Frame, options: Options) -> tuple[Nodes, Links]:
    table = table_of(frame, "The table")
    if frame.shape[1] < 2:
        raise InputError("The table needs two columns of nodes.")
    if frame.empty:
        return {}, Links(as_labels([]), np.zeros(0, np.int32), np.zeros(0, np.int32))
    if options.weight is not None:
        if options.weight not in frame.columns:
            raise InputError(f"The table has no column {options.weight!r}.")
        number = frame.columns.get_loc(options.weight) + 1
        options = replace(options, weight=str(options.weight if table.header else number))
    links = (read_contact_rows if options.keeps_times else read_edge_list)(Columns(table), options)
    if roles := frame.attrs.get(ROLES):
        links = replace(links, roles="unclear", ends=roles)
    return _own_nodes(frame, table.columns, links), links


def table_of(frame: Frame, name: str) -> Table:
    import pandas as pd

    if not frame.columns.is_unique:
        raise InputError(f"{name} has several columns of one name.")
    is_numbered = frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    header = None if is_numbered else [*map(str, frame.columns)]
    cells = [cells_of(column) for _, column in frame.items()]
    return Table(name, cells, frame.index.__getitem__, header, unit="row")


def cells_of(column: Any) -> Any:
    """A column for Arrow. Objects become the text that a file would hold."""
    if column.dtype.kind == "m":
        is_time = headings.find([str(column.name)], headings.CONTACT_TIMES)
        column = column + np.datetime64(0, "s") if is_time else column.dt.total_seconds()
    if column.dtype.kind in "iufM":
        return pa.array(column, from_pandas=True)
    codes, values = column.factorize()
    return as_labels([*map(_text, values)]).take(pa.array(codes, mask=codes < 0))


def _text(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _own_nodes(frame: Frame, cells: list[Any], links: Links) -> Nodes:
    """The table's own objects, as they first come. Where 2 and "2" both do, all nodes are text."""
    import pandas as pd

    assert links.end_columns is not None
    objects = np.column_stack([frame.iloc[:, end].to_numpy(object) for end in links.end_columns])
    texts: Labels = pa.concat_arrays([as_labels(cells[end]) for end in links.end_columns])
    first = np.flatnonzero(~pd.Series(objects.ravel()).duplicated() & pd.notna(objects.ravel()))
    labels = texts.take(first // 2 + first % 2 * len(frame)).to_pylist()
    nodes, known = dict(zip(objects.ravel()[first], labels, strict=True)), links.labels.to_pylist()
    if len({*labels}) < len(labels) or not {*labels}.issuperset(known):
        return {label: label for label in known}
    return nodes
