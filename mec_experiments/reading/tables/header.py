"""Whether the first row of a list of links is a header, and which other rows are no links."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.errors import InputError, spelled
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import DATE, MOST_COLUMNS
from mec_experiments.reading.tables.rows import is_number, shape_of
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.weights import attribute_named

TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?|summe:?|gesamt\w*:?", re.I)
_UNIT = re.compile(r"[(\[].*[)\]]")
_MARKDOWN_RULE = re.compile(":?--+:?")
_MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "?", "inf"}


def with_header_settled(table: Table, options: Options) -> Table:
    """The table with its header apart, if it has one."""
    if len(table.columns) == 1:
        raise InputError(
            f"{table.place(0)}: one column, where a link needs two. Try setting "
            f"{spelled('separator')}."
        )
    if _begins_with_counts(table, options):
        rest = table.with_header()
        table = replace(rest, header=None, notes=[*table.notes, "first row of counts skipped"])
    elif table.length == 1 and options.header is None and _is_only_headings(table):
        raise InputError(
            f"{table.name} has no links, only what looks like headings. Set "
            f"{spelled('header', False)} if its one row is a link."
        )
    elif table.length and _has_header(table, options):
        table = _without_repeated_header(table.with_header())
    if table.length and all(_MARKDOWN_RULE.fullmatch(cell) for cell in table.row(0)):
        table = table.filter(np.arange(table.length) > 0)
    if not table.length:
        raise InputError(f"{table.name} has no links.")
    return table


def refuse_odd_rows(table: Table, ends: tuple[int, int]) -> None:
    """A row of units under the header, or of totals at the end, would pass for a link."""
    if table.length < 3:
        return
    first = table.row(0)
    last = [table.text(column, table.length - 1)[0].as_py() for column in range(len(table.columns))]

    def alone(row: list[str]) -> bool:
        """Whether the row's two labels stand in no other row."""
        counts = (
            pc.sum(pc.equal(table.text(column), row[end])).as_py()
            for column in ends
            for end in ends
        )
        within_row = 4 if row[ends[0]] == row[ends[1]] else 2
        return bool(sum(counts) <= within_row)

    worded = [
        column
        for column, cell in enumerate(first)
        if cell.lower() not in _MISSING and not is_number(cell)
    ]
    numeric = any(table.is_numeric(column, skip=1) and column not in ends for column in worded)
    bracketed = all(_UNIT.fullmatch(first[end]) and not _UNIT.fullmatch(last[end]) for end in ends)
    if table.header and (numeric or bracketed) and (alone(first) or not first[ends[0]]):
        raise InputError(f"{table.place(0)}: this looks like a row of units. Remove it.")
    may_be_footnote = not last[ends[1]] and (not last[ends[0]] or " " in last[ends[0]])
    if may_be_footnote and not any(map(TOTAL.fullmatch, last)):
        raise InputError(
            f"{table.place(table.length - 1)}: a node is missing. If this last row is a footnote "
            "or a total, remove it."
        )
    rest = [last[end] for end in ends if not TOTAL.fullmatch(last[end])]
    counted = rest == [str(table.length - 1)] or not any(cell.strip("-") for cell in rest)
    if counted and any(map(TOTAL.fullmatch, last[: max(ends) + 1])):
        raise InputError(
            f"{table.place(table.length - 1)}: this looks like a row of totals. Remove it."
        )


def _begins_with_counts(table: Table, options: Options) -> bool:
    """Whether the first row gives the numbers of nodes and links, in either order."""
    if table.header is not None or options.header is False or table.length < 3:
        return False
    cells = [cell for cell in table.row(0) if cell]
    if not 2 <= len(cells) <= 3 or not all(re.fullmatch("[0-9]{1,12}", cell) for cell in cells):
        return False
    rows = table.length - 1
    is_long = rows >= 10  # in fewer rows, a link matches their number too easily
    counts = [int(cell) for cell in cells]
    # A file may list each link from both ends, or count it so, and a count may be a little off.
    fitting = [count for count in (rows, rows / 2, rows * 2) if count in counts]
    fitting += [count for count in counts if is_long and abs(count - rows) <= max(2, rows / 10)]
    if not fitting:
        return False
    links = int(fitting[0])
    labels = set(pa.concat_arrays([table.text(0, 1), table.text(1, 1)]).unique().to_pylist())
    counts.remove(links)
    is_exact = len(labels) in counts and (len(cells) == 2 or counts[0] == counts[1] or is_long)
    strangers = {cell for cell in cells[:2] if cell not in labels}
    # Nodes without links make the count of nodes larger than that of the labels.
    strangers_needed = 1 if is_long and links == rows else 2
    is_near = max(counts) >= len(labels) and len(strangers) >= strangers_needed
    if not is_exact and not is_near:
        return False
    is_no_link = strangers == {*cells[:2]} or (is_long and links > len(labels) + 1)
    if options.header or (is_exact and is_no_link):
        return True
    if options.format or options.columns:
        return False
    raise InputError(
        f"{table.place(0)}: {' '.join(cells)} may be a link, or the numbers of nodes and links. "
        f"Set {spelled('header', True)} to skip it, or {spelled('header', False)} if it is a link."
    )


def _is_only_headings(table: Table) -> bool:
    """Whether a table's one row is a matrix's labels or an edge list's headings."""
    cells = table.row(0)
    if table.header is not None or not cells[0] or headings.named_ends(cells):
        return False  # these are headings beyond doubt
    if len(cells) > 2:
        return not any(is_number(cell) or cell[:1] in ("{", "-", "→") for cell in cells)
    known = all(headings.kind_of(cell) is not None or headings.is_id(cell) for cell in cells)
    are_paired = headings.paired(*cells) and len(cells[0]) > 2
    return known or are_paired or bool(headings.ends_by_role(cells))


def _has_header(table: Table, options: Options) -> bool:
    if table.header is not None or options.header is not None:
        return bool(options.header)
    first = table.row(0)
    named = options.columns and not all(name.isdecimal() for name in options.columns)
    named = named and not attribute_named(table, options)
    names_time = options.time and not options.time.replace(",", "").isdecimal()
    if named or names_time or headings.named_ends(first) or (first[0] == "" and len(first) > 2):
        return True
    ends = [table.column_named(name) for name in (options.columns or ["1", "2"])[:2]]
    if table.length > 2 and first == [*map(str, range(len(first)))]:  # pandas' own headings
        return not any(is_number(cell) for end in ends for cell in table.cells(end)[1:])
    if table.length == 1 or any(map(is_number, first)) or any("{" in cell for cell in first[2:]):
        return False
    telling = [*headings.find(first, headings.CONTACT_TIMES), *headings.named_weights(first)]
    if any(table.is_numeric(column, skip=1) for column in telling):
        return True
    for column, cell in enumerate(first[:MOST_COLUMNS]):
        if cell.isidentifier() and all(map(DATE.fullmatch, table.cells(column, 20)[1:])):
            return True
    near = ends if options.columns else range(min(3, len(first)))
    below = [table.text(column, 1) for column in near]
    labels = [first[column] for column in near if first[column]]
    if any(pc.index(cells, label).as_py() >= 0 for cells in below for label in labels):
        return False
    if any(cell and table.is_numeric(column, skip=1) for column, cell in enumerate(first)):
        return True
    shapes = {shape_of(cell) for end in ends for cell in table.cells(end)[1:]}
    if any(shape_of(first[end]) in shapes for end in ends):
        return False
    if headings.ends_by_role(first) or len(headings.numbered(first)) > 2:
        return True
    if headings.name_roles(first[ends[0]], first[ends[1]]):
        return True
    if all(headings.kind_of(first[end]) is not None for end in ends):
        return True
    if headings.paired(first[ends[0]], first[ends[1]]) and (
        len(first[ends[0]]) > 1 or min(map(len, shapes)) > 1
    ):
        return True
    if all(len(cell) == 1 for cell in (*shapes, *first[:2])):
        return False
    raise InputError(
        f"{table.place(0)}: {first[ends[0]][:40]!r} and {first[ends[1]][:40]!r} may be a header or "
        f"a link, since neither comes again. Set {spelled('header', True)} or "
        f"{spelled('header', False)}, or {spelled('columns')} to the headings of the ends."
    )


def _without_repeated_header(table: Table) -> Table:
    """Files that were joined repeat their header."""
    header = table.header or []
    if not table.length or pc.index(table.columns[0], header[0]).as_py() < 0:
        return table
    same = [np.asarray(pc.equal(table.text(i), heading)) for i, heading in enumerate(header)]
    repeated = np.logical_and.reduce(same)
    notes = list(table.notes)
    if repeated.any():
        notes.append("repeated header skipped")
    return replace(table.filter(~repeated), notes=notes)
