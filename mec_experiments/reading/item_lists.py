"""Lists of nodes, or of links by their two ends: one per line, or a table such as we write."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mec_experiments.data.labels import Labels, as_labels, positions
from mec_experiments.data.matching import link_places
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, counted, examples
from mec_experiments.methods import Ints
from mec_experiments.reading import item_names
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.item_names import NODE_HEADINGS, Lookup, folded, headings_of
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables.headings import is_id, named_ends, plain
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.stored_tables import refuse_faults
from mec_experiments.reading.tables.table import Table
from mec_experiments.storage.spreadsheets import PICKS_SHEET, RANKING_SHEET

YES = {"yes", "y", "true", "1", "x", "ja", "oui", "sí", "si", "wahr", "vrai"}
NO = {"no", "n", "false", "0", "", "-", "nein", "nej", "non", "falsch", "faux"}
log = logging.getLogger(__name__)


def read_item_list(
    path: str, on_links: bool, lookup: Lookup, headings: Sequence[str], sheet: str | None
) -> Ints:
    """Each item once. A plain list may begin with a usual heading, or one of the `headings`."""
    file = Evidence.of(path)
    lines = _whole_lines(file, lookup)
    if not file.container and (not lines.length or (not on_links and _is_plain(lines, lookup))):
        cells = [_without_heading(lines, lookup, headings).all_cells(0)]
    else:
        table = item_names.table_in(file, lookup, on_links, [sheet, PICKS_SHEET, RANKING_SHEET])
        if not on_links:
            _refuse_links(table, lookup)
        cells = _listed_cells(table, lookup, on_links)
    if not cells[0]:
        log.warning("%s lists nothing.", file.name)
        return np.zeros(0, dtype=np.int64)
    nodes = np.array([lookup.find(column) for column in cells])
    if (nodes < 0).any():
        unknown = [*dict.fromkeys(np.array(cells)[nodes < 0].tolist())]
        is_first = unknown == lines.cells(0, 1)
        raise InputError(_unknown(file.name, unknown, lookup, on_links, is_first))
    items = [*dict.fromkeys(item_names.items_of(lookup.network, nodes, file.name).tolist())]
    listed = [*dict.fromkeys(zip(*cells, strict=True) if on_links else cells[0])]
    count = counted(len(items), "link" if on_links else "node")
    log.info("%s: %s, namely %s", file.name, count, examples(listed))
    return np.array(items, dtype=np.int64)


def plain_list(network: Network, path: Path, sheet: str | None) -> tuple[Table, Labels] | None:
    """The rows and labels of a file with one node per line, if it is one."""
    lookup, file = Lookup(network), Evidence.of(path, Options(sheet=sheet))
    table = _whole_lines(file, lookup)
    if not table.length or np.mean(lookup.find(table.text(0)) >= 0) < 0.5:
        table = item_names.table_in(file, lookup)
    if len(table.columns) != 1 or not table.length:
        return None
    refuse_faults(table, [0])
    table = _without_heading(table, lookup)
    return table, lookup.as_labels(table.labels(0))


def _whole_lines(file: Evidence, lookup: Lookup) -> Table:
    """One column of the lines that are no comments, since a label may hold blanks and commas."""
    lines = [line.strip() for _, line in file.lines()]
    if all(line.endswith((",", ";")) for line in lines):  # saved with an empty second column
        lines = [line.rstrip(",;") for line in lines]
    is_entry = np.array([line[:1] not in ("", "#") for line in lines]) | (lookup.find(lines) >= 0)
    return Table(file.name, [as_labels(lines)], lambda row: row + 1).filter(is_entry)


def _without_heading(table: Table, lookup: Lookup, headings: Sequence[str] = ()) -> Table:
    """In one column, any other unknown word may be a misspelt node, which must not be dropped."""
    first = "".join(table.cells(0, 1))
    is_usual = plain(first).removesuffix("s") in NODE_HEADINGS
    is_known = is_usual or folded(first) in map(folded, headings)
    return table.with_header() if is_known and lookup.find([first])[0] < 0 else table


def _is_plain(lines: Table, lookup: Lookup) -> bool:
    cells = lines.all_cells(0)
    if not any(sign in cell for cell in cells for sign in ',;\t"'):
        return True
    return bool((lookup.find(cells) >= 0).any()) or any(map(lookup.bearers, cells))


def _unknown(name: str, cells: list[str], lookup: Lookup, on_links: bool, is_first: bool) -> str:
    """The message for cells that name no single node."""
    for cell in cells:
        if bearers := lookup.bearers(cell):
            return (
                f"{name}: {examples([cell])} is the name of the nodes {examples(bearers)}. Write "
                "the label of the one that you mean."
            )
    message = f"{name} names nodes that the network lacks: {examples(cells)}."
    if suggestion := lookup.suggestion(cells):
        return message + suggestion
    if is_first:
        message += " If that is a heading, delete it or call it node."
    if not (on_links or lookup.has_names or any(map(is_number, cells))):
        message += " To list names, add --nodes with a table that has a column called name."
    return message


def _refuse_links(table: Table, lookup: Lookup) -> None:
    """Where nodes are expected, a list of links would be read as that of their first ends."""
    first = [cell.casefold() for cell in table.header or table.row(0)]
    if len(first) < 2 or "node" in first:
        return
    table = item_names.with_any_header(table, lookup)
    ends = [lookup.find(table.all_cells(column)) for column in named_ends(first) or (0, 1)]
    are_links = (link_places(lookup.network, np.array(ends)) >= 0).all()
    if are_links and table.length + bool(table.header) >= 2:
        raise InputError(
            f"{table.name} lists links, where nodes are needed. Add --remove links, or list one "
            "node per line."
        )


def _listed_cells(table: Table, lookup: Lookup, on_links: bool) -> list[list[str]]:
    """The columns that name the items, without their headings."""
    if table.length == 1 and not on_links and _is_one_line_of_nodes(table.row(0), lookup):
        return [table.row(0)]
    headed = item_names.with_any_header(table, lookup)
    is_usual = any(cell.casefold() in NODE_HEADINGS for cell in headed.header or ())
    is_entry = any(is_number(cell) or lookup.near(cell) for cell in headed.header or ())
    if headed.header and (is_usual or not is_entry):
        table = headed
        log.info("%s: the row %s is taken as the header", table.name, examples(headed.header, 3))
    if not table.length:
        return [[]]
    columns = item_names.key_columns(table, lookup, on_links)
    refuse_faults(table, columns)
    if not on_links and len(table.columns) > 1:
        _check_column(table, columns[0], lookup)
    _refuse_marks(table, columns)
    return [table.all_cells(column) for column in columns]


def _refuse_marks(table: Table, keys: tuple[int, ...]) -> None:
    """A column of yes and no may mean that only some rows count. In our outputs, 0 and 1 do not."""
    is_ours = {"score", "gain"} & {*headings_of(table)}
    for column in range(len(table.columns)):
        marks = {folded(cell) for cell in table.all_cells(column)}
        if column in keys or (is_ours and marks == {"0", "1"}):
            continue
        if marks <= YES | NO and marks & YES and marks & NO:
            raise InputError(
                f"{table.name}: column {table.heading(column)} may say which rows count. Delete "
                "the rows that you do not mean, or that column if you mean all."
            )


def _is_one_line_of_nodes(cells: list[str], lookup: Lookup) -> bool:
    """Unlike the first entry of a numbered list, such as `1,Ada`."""
    ends_in_label = positions(cells[-1:], lookup.network.labels)[0] >= 0
    is_numbered = len(cells) == 2 and item_names.counts_rows(cells[:1]) and not ends_in_label
    return bool((lookup.find(cells) >= 0).sum() > 1) and not is_numbered


def _check_column(table: Table, chosen: int, lookup: Lookup) -> None:
    """A list has no usual shape, so a column that was only guessed must be beyond doubt."""
    headings = headings_of(table)
    if headings and (headings[chosen] in NODE_HEADINGS or is_id(headings[chosen])):
        return
    columns = [table.all_cells(column) for column in range(len(table.columns))]
    nodes, cells = np.array([*map(lookup.find, columns)]), columns[chosen]
    # Without a header, other nodes may be more of the list, the ends of links, or ages.
    for other in () if headings else range(len(columns)):
        filled = [cell for cell in columns[other] if cell]
        only_describes = all(map(is_number, filled)) and not any(map(is_number, cells))
        different = np.count_nonzero((nodes[other] >= 0) & (nodes[other] != nodes[chosen]))
        if not only_describes and 2 * different >= max(1, len(filled)):
            first, second = sorted((chosen + 1, other + 1))
            raise InputError(
                f"{table.name}: the columns {first} and {second} name different nodes. List one "
                "node per line, or add a header that calls one column node."
            )
    is_confirmed = (nodes == nodes[chosen]).all(axis=1).sum() > 1
    may_be_other_numbers = chosen > 0 or item_names.counts_rows(cells)  # ages, or those of the rows
    if all(map(is_number, cells)) and may_be_other_numbers and not is_confirmed:
        raise InputError(
            f"{table.name}: column {table.heading(chosen)} may not name the nodes. If it does not, "
            "add --nodes with a table of the names. If it does, call it node."
        )
