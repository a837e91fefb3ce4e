"""A table that the user says has times, so that those need not stand out by themselves."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mec_experiments.errors import InputError, counted
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.formats.edge_list import ends_of, read_rows
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import TimeColumns, time_columns
from mec_experiments.reading.tables.weights import weight_column


def columns_with_times(file: Evidence) -> Columns:
    """A time that is named by its heading shows that there is a header."""
    options = file.options
    if options.header is None and options.time and not options.time.replace(",", "").isdecimal():
        file = replace(file, options=replace(options, header=True))
    return file.columns


def read_contact_rows(columns: Columns, options: Options) -> Links:
    """The rows that have two ends. Only a column that is named as such holds weights."""
    if columns.width < 3:
        raise InputError(f"{columns.table.name} has no times: a contact needs three columns.")
    ends, when = _layout(columns, options)
    table, lone_rows = _with_partners(columns.table, ends)
    columns, weights = Columns(table), None
    if options.weighted is not False and (table.header or when.time[0] > max(ends)):
        taken = (*ends, *when.time, *when.rest_of_interval)
        weights = weight_column(columns, taken, replace(options, weighted=None))
    links = read_rows(columns, ends, weights, options, times=when.time)
    notes = [
        f"contacts {links.notes[0]}",
        *links.notes[1:],
        *(["intervals count once, at their start"] if when.rest_of_interval else []),
        *([f"{counted(lone_rows, 'row')} without a partner dropped"] if lone_rows else []),
    ]
    return replace(links, notes=notes)


def _layout(columns: Columns, options: Options) -> tuple[tuple[int, int], TimeColumns]:
    """The columns of the two ends, and those of the times."""
    table, named = columns.table, ends_of(columns, options) if options.columns else None
    is_time_first = options.format == "contacts" and not (table.header or named)
    when = time_columns(columns, options.time or ("1" if is_time_first else None), named)
    if named:
        return named, when
    rest = [c for c in range(columns.width) if c not in (*when.time, *when.rest_of_interval)]
    if len(rest) < 2:
        raise InputError(f"{table.name}: beside its times, a contact needs two columns of nodes.")
    header = table.header and [table.header[column] for column in rest]
    without_times = replace(table, columns=[table.columns[c] for c in rest], header=header)
    source, target = ends_of(Columns(without_times), options)
    return (rest[source], rest[target]), when


def _with_partners(table: Table, ends: tuple[int, int]) -> tuple[Table, int]:
    """Observers also note what one did alone. Such a row is no contact."""
    has_both = np.logical_and(*(np.asarray(pc.not_equal(table.text(end), "")) for end in ends))
    if not has_both.any():
        raise InputError(f"{table.name}: no row has two nodes. Set columns to the two ends.")
    return table if has_both.all() else table.filter(has_both), int((~has_both).sum())
