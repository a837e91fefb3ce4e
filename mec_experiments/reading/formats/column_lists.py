"""Lists whose ends are not the first two columns: contacts, multiplex edge lists and triples."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mec_experiments.errors import InputError, counted, spelled
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.formats.edge_list import ends_of, layered, read_rows
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.columns import Columns, Support
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import TimeColumns, time_columns
from mec_experiments.reading.tables.weights import weight_column


def _lacks_header(file: Evidence) -> bool:
    """Whether there are three or more columns and no header, by which an edge list would go."""
    return len(file.table.columns) > 2 and file.columns.table.header is None


def _has_layers(columns: Columns) -> bool:
    """Layers are few and have names or small numbers. Times are many, or large."""
    first = columns[0]
    if first.clock or first.fractional:
        return False
    if first.values is None:
        return True
    numbered = first.values.min() <= 1 and first.values.max() <= len(first.distinct) + 1
    weighed = columns.width == 4 and columns[3].values is not None
    return bool(numbered and (weighed or 3 * len(first.distinct) <= len(columns[1].distinct) + 3))


def _has_two_layers(columns: Columns) -> bool:
    """muxViz's rows are node, layer, node, layer and weight. Most stay within their layer."""
    if columns.width not in (4, 5) or columns.table.header or not columns.shared(0, 2):
        return False
    rows = len(columns[1].codes)
    layers = len(columns[1].distinct)
    staying = columns.loops(1, 3)[0] + columns.loops(0, 2)[0] >= rows > 2 * layers
    return staying and 2 * columns.loops(1, 3)[0] >= rows and 1 < layers < len(columns[0].distinct)


def _fit_first_column(file: Evidence, *, layers: bool) -> Fit:
    """How well the rows fit a list whose first column holds `layers`, or else times."""
    if not _lacks_header(file):
        return Fit.NO
    columns = file.columns
    if _has_two_layers(columns):
        return Fit.SURE if layers else Fit.NO
    support = columns.later_ends
    if support == Support.NONE:
        return Fit.NO
    if columns[0].counts_rows and support == Support.STRONG:
        return Fit.NO  # an edge list with numbered rows
    if _has_layers(columns) != layers:
        return Fit.NO
    return Fit.LIKELY if support == Support.STRONG else Fit.MAYBE


def _fit_triples(file: Evidence) -> Fit:
    if not _lacks_header(file) or file.columns.konect:
        return Fit.NO
    columns = file.columns
    head, middle, tail = (len(columns[column].distinct) for column in range(3))
    outer, inner = columns.shared(0, 2), max(columns.shared(0, 1), columns.shared(1, 2))
    if columns[1].values is None or columns[1].fractional:
        if outer and not inner and (outer >= 0.2 or middle < min(head, tail)):
            return Fit.LIKELY
        lone = columns[2].values is None and 2 * middle <= min(tail, len(columns[1].codes))
        return Fit.MAYBE if lone and not inner and columns[1].values is None else Fit.NO
    few = 3 * middle <= min(head, tail)
    return Fit.MAYBE if few and outer >= 0.4 and not columns.loops(0, 2)[0] else Fit.NO


def _columns(file: Evidence, title: str) -> Columns:
    if file.columns.width < 3:
        raise InputError(f"{file.columns.table.place(0)}: {title} needs three columns.")
    return file.columns


def _ends(file: Evidence, usual: tuple[int, int]) -> tuple[int, int]:
    named = [*map(file.columns.table.column_named, (file.options.columns or [])[:2])]
    return (named[0], named[1]) if named else file.columns.named_ends or usual


def _read_contacts(file: Evidence) -> Links:
    """Each row is one contact, so a link's weight is their number."""
    columns = _columns(file, "a contact list")
    ends = _ends(file, (2, 3) if columns.dated else (1, 2))
    times = [] if columns.table.header else [*range(min(ends))]
    return read_rows(columns, ends, None, file.options, times=times)


def _read_multiplex(file: Evidence) -> Links:
    columns = _columns(file, "a multiplex edge list")
    ends = _ends(file, (1, 2))
    if not file.options.columns and _has_two_layers(columns):
        return _read_two_layers(columns, file.options)
    layer = min({0, 1, 2} - {*ends})
    weights = weight_column(columns, (*ends, layer), file.options)
    return read_rows(columns, ends, weights, file.options, layer)


def _read_two_layers(columns: Columns, options: Options) -> Links:
    """A row from a node to itself in another layer is a step, and no link."""
    table = columns.table
    links = read_rows(columns, (0, 2), 4 if columns.width == 5 else None, options)
    stays_in_layer = np.asarray(pc.equal(table.text(1), table.text(3)))
    kept = np.flatnonzero(stays_in_layer | (links.sources != links.targets))
    notes = [f"{links.notes[0]}, each followed by its layer", *table.notes]
    return replace(links.rows(kept), structure=layered(links, table, 1, 3), notes=notes)


def _read_triples(file: Evidence) -> Links:
    columns = _columns(file, "a list of triples")
    ends = _ends(file, (0, 2))
    is_weighed = columns[1].fractional and file.options.weighted is not False
    weights = 1 if is_weighed else weight_column(columns, ends, file.options)
    links = read_rows(columns, ends, weights, file.options)
    arrows = len(columns[1].distinct) == 1 and columns.table.cells(1, 1)[0] in ("->", "-->", "→")
    return replace(links, directed=True) if arrows else links


def read_contact_rows(columns: Columns, options: Options) -> Links:
    """A table that the user says has times, so that those need not stand out by themselves.

    Only a column that is named as such holds weights.
    """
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
        raise InputError(
            f"{table.name}: no row has two nodes. Set {spelled('columns')} to the two ends."
        )
    return table if has_both.all() else table.filter(has_both), int((~has_both).sum())


CONTACTS = Format(
    "contacts", "contact list", lambda file: _fit_first_column(file, layers=False), _read_contacts
)
MULTIPLEX = Format(
    "multiplex",
    "multiplex list",
    lambda file: _fit_first_column(file, layers=True),
    _read_multiplex,
)
TRIPLES = Format("triples", "triples", _fit_triples, _read_triples)
