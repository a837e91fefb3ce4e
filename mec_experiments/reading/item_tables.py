"""Tables with a row for each node, or for each link by its ends: roles, costs, scores, modules."""

import logging
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mec_experiments.data.labels import Labels, as_labels
from mec_experiments.data.matching import match_nodes, names_of
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, counted, examples, spelled
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.reading import item_names
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.formats.edge_list import ends_of
from mec_experiments.reading.item_lists import NO, YES
from mec_experiments.reading.item_names import NODE_HEADINGS, Lookup, folded, headings_of
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables.numbers import parse_numbers
from mec_experiments.reading.tables.stored_tables import FAULT, refuse_faults
from mec_experiments.reading.tables.table import Table
from mec_experiments.storage.spreadsheets import PICKS_SHEET, RANKING_SHEET

NAME_HEADINGS = ("name", "full name", "full_name", "fullname", "label", "title")
NO_NUMBER = ("", "n/a", "#n/a", "na", "nan", "null", "unknown", "?")
_SIGN = r"[A-Z]{0,2}[$£¥\u20a0-\u20c0]|AUD|CAD|CHF|CNY|DKK|EUR|GBP|INR|JPY|NOK|PLN|SEK|USD|kr|zł"
CURRENCY = re.compile(f"^(?:{_SIGN})|(?:{_SIGN})$")
log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class ItemTable:
    """Each row of the `table` is about one of the network's nodes, or one of its links."""

    table: Table
    items: Ints
    network: Network
    key_columns: tuple[int, ...]

    @property
    def on_links(self) -> bool:
        return len(self.key_columns) == 2

    @property
    def count(self) -> int:
        return self.network.links if self.on_links else self.network.nodes

    def without_row(self) -> Ints:
        return np.setdiff1d(np.arange(self.count), self.items)

    def quoted(self, items: Ints) -> str:
        """The first few, for a message."""
        return examples(names_of(self.network, items, self.on_links))

    def name_column(self) -> int | None:
        headings = headings_of(self.table)
        columns = (headings.index(name) for name in NAME_HEADINGS if name in headings)
        return next((column for column in columns if column not in self.key_columns), None)

    def names(self) -> dict[int, str]:
        """What the items are called, where a column other than their labels says so."""
        cells = [] if (column := self.name_column()) is None else self.cells(column)
        return {item: name for item, name in zip(self.items.tolist(), cells, strict=False) if name}

    def cells(self, column: int) -> list[str]:
        refuse_faults(self.table, [column])
        return self.table.all_cells(column)

    def values(self, heading: str, decimal: str | None = None) -> Floats:
        """As `amounts`, where yes and no are 1 and 0."""
        column = self.table.column_named(heading)
        marks = [folded(cell) for cell in self.cells(column)]
        table = self.table
        if {*marks} <= {*YES, *NO, *NO_NUMBER}:
            numbers = as_labels([str(int(mark in YES)) for mark in marks])
            columns = [*table.columns[:column], numbers, *table.columns[column + 1 :]]
            table = replace(table, columns=columns)
        is_needed = np.ones(self.count, dtype=np.bool_)
        return replace(self, table=table).amounts("value", heading, is_needed, decimal)

    def amounts(self, what: str, heading: str, is_needed: Bools, decimal: str | None) -> Floats:
        """Each item's number in a column. It is NaN where there is no row, or the cell has none."""
        column = self.table.column_named(heading)
        refuse_faults(self.table.filter(is_needed[self.items]), [column])
        cells = self.table.all_cells(column)
        is_filled = np.array([not (c.casefold() in NO_NUMBER or FAULT.match(c)) for c in cells])
        rows, items = self.table.filter(is_filled), self.items[is_filled]
        numbers, amounts = _amounts(rows, column, what, decimal), np.full(self.count, np.nan)
        if (is_negative := numbers < 0).any():
            raise InputError(f"{rows.place(int(is_negative.argmax()))}: the {what} is negative.")
        amounts[items] = numbers
        is_doubtful = amounts[items] != numbers
        if self.on_links and self.network.contacts is None:  # a link has a row for each contact
            ends = [*zip(*(rows.all_cells(end) for end in self.key_columns), strict=True)]
            counts = Counter(ends)
            is_doubtful |= np.array([counts[pair] > 1 for pair in ends], dtype=np.bool_)
        if is_doubtful.any():
            row = int(is_doubtful.argmax())
            advice = "Parallel links count as one, so give their total in one row."
            raise InputError(
                f"{rows.place(row)}: a later row has another {what} for "
                f"{self.quoted(items[row : row + 1])}. "
                + (advice if self.on_links else "Keep one of them.")
            )
        log.info("%s: %ss from column %s", rows.name, what, rows.heading(column))
        return amounts


def read_item_table(
    network: Network, path: str, on_links: bool, sheet: str | None, attributes: Collection[str]
) -> ItemTable:
    """`attributes` are the headings of the columns that the user wants from it."""
    lookup, titles = Lookup(network), [sheet, "Nodes", "nodes", PICKS_SHEET, RANKING_SHEET]
    table = item_names.with_any_header(
        item_names.table_in(Evidence.of(path), lookup, on_links, titles), lookup, attributes
    )
    return _matched(table, item_names.key_columns(table, lookup, on_links, attributes), lookup)


def read_own_links(
    network: Network, path: str, options: Options, attributes: Collection[str]
) -> ItemTable:
    """The network's own file as a table of links, in the columns from which it was read."""
    lookup, file = Lookup(network), Evidence.of(path, options)
    if options.keeps_times:
        table = item_names.with_any_header(file.table, lookup, attributes)
        ends = [*map(table.column_named, (options.columns or [])[:2])]
        columns = tuple(ends) or item_names.key_columns(table, lookup, True, attributes)
    else:
        table, columns = file.columns.table, ends_of(file.columns, options)
    return _matched(table, columns[::-1] if options.reverse else columns, lookup)


def _matched(table: Table, columns: tuple[int, ...], lookup: Lookup) -> ItemTable:
    """Rows about nodes that the network lacks are left out, with a warning.

    Such nodes are common: an edge list has none without links.
    """
    refuse_faults(table, columns)
    network = lookup.network
    where = " and ".join(map(table.heading, columns))
    found = [*table.notes, counted(table.length, "row"), f"named by column {where}"]
    log.info("%s: %s", table.name, ", ".join(found))
    nodes = np.array([lookup.find(table.text(column)) for column in columns])
    if (is_unknown := (nodes < 0).any(axis=0)).any():
        labels = np.array([table.all_cells(column) for column in columns])[nodes < 0].tolist()
        without_row = network.labels.take(np.setdiff1d(range(network.nodes), nodes))
        rowless = set(map(_bare, without_row.to_pylist()))
        if altered := [label for label in labels if _bare(label) in rowless]:
            advice = f"{lookup.suggestion(altered)} Correct those rows, or delete them."
            raise InputError(f"{table.name}: the network lacks {examples(altered)}.{advice}")
        rows = counted(int(is_unknown.sum()), "row")
        lacks = f"{examples(labels)}.{lookup.suggestion(labels)}"
        log.warning("%s: left out %s, as the network lacks %s", table.name, rows, lacks)
        table, nodes = table.filter(~is_unknown), nodes[:, ~is_unknown]
    items = item_names.items_of(network, nodes, table.name)
    read = ItemTable(table, items, network, columns)
    if len(lacking := read.without_row()):
        count = counted(len(lacking), "link" if read.on_links else "node")
        log.warning("%s has no row for %s: %s.", table.name, count, read.quoted(lacking))
    return read


def _bare(label: str) -> str:
    """Spreadsheets drop zeros from the front of a label, and people change its case."""
    return label.casefold().lstrip("0").rstrip(".") or label


def _amounts(rows: Table, column: int, what: str, decimal: str | None) -> Floats:
    """A column of numbers, which may all be in one currency."""
    cells = rows.all_cells(column)
    first_rows: dict[str, int] = {}  # by currency
    for row, cell in enumerate(cells):
        if any(map(str.isdigit, cell)) and (currency := CURRENCY.search(cell)):
            first_rows.setdefault(currency[0], row)
            cells[row] = CURRENCY.sub("", cell, count=1).strip()
    if len(first_rows) > 1:
        one, other, *_ = first_rows
        raise InputError(
            f"{rows.place(first_rows[other])}: the {what} is in {other}, and earlier ones in {one}."
        )
    # Without quotes, 1,200 is two cells, and its row is longer than the header.
    last = len(rows.columns) - 1
    has_spare = rows.separator == "," and rows.header and not rows.header[last] and column != last
    if has_spare and len(long := np.flatnonzero([*map(len, rows.all_cells(last))])):
        raise InputError(
            f"{rows.place(long[0])} has more cells than the header. Put a {what} that holds a "
            "comma in quotes."
        )
    is_money = bool(first_rows)
    # A workbook's or a Parquet file's own numbers come with a point, wherever it was saved.
    if rows.separator is None and not is_money and not any("," in cell for cell in cells):
        decimal = None
    return parse_numbers(as_labels(cells), what, rows.place, decimal, rows.separator, is_money)


def read_node_values(
    network: Network,
    path: str | Path,
    what: str,
    column: str | None = None,
    low: float = -np.inf,
    high: float = np.inf,
) -> Floats:
    """One finite number for each node."""
    table, chosen, rows = node_column(network, path, (what, "value"), column)
    values = table.numbers(chosen, what)
    if (outside := (values < low) | (values > high)).any():
        row = int(np.argmax(outside))
        raise InputError(f"{table.place(row)}: the {what} must be from {low:g} to {high:g}.")
    return values[rows]


def node_column(
    network: Network, path: str | Path, names: tuple[str, ...], column: str | None = None
) -> tuple[Table, int, Ints]:
    """The table's rows, the column with one of the `names`, and the row of each node."""
    table, chosen, labels = labelled_column(network, path, names, column)
    return table, chosen, np.argsort(match_nodes(network, labels, table.name))


def labelled_column(
    network: Network,
    path: str | Path,
    names: tuple[str, ...],
    column: str | None,
    sheet: str | None = None,
) -> tuple[Table, int, Labels]:
    """The same with each row's label, for a table that need not hold just the network's nodes."""
    lookup, file = Lookup(network), Evidence.of(path, Options(sheet=sheet))
    table = item_names.with_any_header(
        item_names.table_in(file, lookup), lookup, [column] if column else names
    )
    if len(table.columns) < 2 or not table.length:
        raise InputError(f"{table.name} needs two columns: node and {names[0]}.")
    chosen = table.column_named(column) if column else _value_column(table, names)
    (key,) = (
        [1 - chosen]
        if len(table.columns) == 2
        else item_names.key_columns(table, lookup, taken=[chosen])
    )
    refuse_faults(table, (key, chosen))
    return table, chosen, lookup.as_labels(table.labels(key))


def _value_column(table: Table, names: tuple[str, ...]) -> int:
    """The column with one of the `names`, or else the only one that does not name the nodes."""
    if not (headings := headings_of(table)):
        return 1
    has_named_key = any(heading in NODE_HEADINGS for heading in headings if heading not in names)
    possible = range(0 if has_named_key else 1, len(headings))
    named = [column for name in names for column in possible if headings[column] == name]
    others = [column for column in possible if headings[column] not in ("", *NODE_HEADINGS)]
    if not named and len(others) != 1:
        raise InputError(
            f"{table.name}: cannot tell which column holds the {names[0]}. Name it {names[0]}"
            + (f", or set {spelled('column')}." if "value" in names else ".")
        )
    return (named or others)[0]
