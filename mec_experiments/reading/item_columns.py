"""Which sheet of a file is about nodes or links, and which columns name them.

Where labels are numbers, ages, prices and the rows' own numbers match some of them too. So the most
matches are not enough: one unknown node would hand the lead to another column.
"""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from mec_experiments.data.matching import link_places
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Ints
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.item_names import Lookup, cells_of, folded, headings_of
from mec_experiments.reading.node_values import NODE_HEADINGS
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.stored_tables import read_sheets, refuse_faults
from mec_experiments.reading.tables.table import Table

# Beside an id, a name or a label is only what the node is called.
KEY_HEADINGS = sorted(NODE_HEADINGS, key=("name", "label").__contains__)
MOST_ENDS = 8  # columns, among which the ends of links are looked for
Matches = dict[int, Ints]  # by column, the node that each cell names, or -1


def table_in(
    file: Evidence, lookup: Lookup, on_links: bool, preferred: Sequence[str | None]
) -> Table:
    """A `preferred` title may be meant for another workbook, so its sheet must fit too."""
    if file.container != "xlsx":
        return file.table
    sheets = read_sheets(file.data, file.name)
    titles = [
        title
        for title, table in sheets.items()
        if any(cell in lookup for row in table.rows() for cell in row.cells)
    ] or [*sheets]
    fitting = [title for title in titles if bool(named_ends(sheets[title].row(0))) == on_links]
    titles = fitting or titles
    titles = [title for title in preferred if title in titles][:1] or titles
    if not titles:
        raise InputError(f"{file.name} has no cells.")
    if len(titles) > 1:
        raise InputError(f"{file.name} has the sheets {examples(titles)}. Choose one with --sheet.")
    return sheets[titles[0]]


def counts_rows(cells: list[str]) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    return any(
        all(cell == str(number) for number, cell in enumerate(cells, first)) for first in (0, 1)
    )


def with_any_header(table: Table, lookup: Lookup) -> Table:
    """The first row is a header unless it names a node. A usual heading settles it too."""
    if table.header is not None or not table.length:
        return table
    first = [cell.strip() for cell in table.row(0)]
    is_headed = any(cell.casefold() in NODE_HEADINGS for cell in first) or named_ends(first)
    return table.with_header() if is_headed or (lookup.find(first) < 0).all() else table


def key_columns(
    table: Table, lookup: Lookup, on_links: bool, attributes: Collection[str] = ()
) -> tuple[int, ...]:
    """One column, or two for links. `attributes` are headings that the user has named as others."""
    headings = headings_of(table) or ["?"] * len(table.columns)
    if on_links and (ends := named_ends(headings)):
        return ends
    refuse_faults(table, [headings.index(usual) for usual in KEY_HEADINGS if usual in headings][:1])
    nodes = {column: lookup.find(cells_of(table, column)) for column in range(len(table.columns))}
    columns = [column for column in nodes if (nodes[column] >= 0).any()]
    # A column without a heading numbers the rows, unless no other names nodes.
    others = {"", *map(folded, attributes)} - {*NODE_HEADINGS}
    likelier = [column for column in columns if headings[column] not in others]
    columns = likelier if len(likelier) > on_links else columns
    if len(columns) <= on_links:
        refuse_faults(table, nodes)
        needs = "two columns with the ends of links" if on_links else "a column that names nodes"
        raise InputError(
            f"{table.name} needs {needs} as the network's file does, which has labels such as "
            f"{examples(lookup.labels[:3])}."
        )
    matches = {column: nodes[column] for column in columns}
    if on_links:
        return _end_columns(table, lookup.network, matches)
    return (_node_column(table, headings, matches),)


def _end_columns(table: Table, network: Network, matches: Matches) -> tuple[int, int]:
    """The pair in which most rows are links, if no other pair comes near."""
    links = {
        (one, other): np.count_nonzero(
            link_places(network, np.array([matches[one], matches[other]])) >= 0
        )
        for one, other in combinations([*matches][:MOST_ENDS], 2)
    }
    best, *rivals = sorted(links, key=lambda pair: -links[pair])
    if rivals and links[rivals[0]] > links[best] / 2:
        one, other = (" and ".join(map(table.heading, pair)) for pair in (best, rivals[0]))
        raise InputError(
            f"{table.name}: the ends of links may be in the columns {one}, or {other}. Call two "
            "columns source and target."
        )
    return best


def _node_column(table: Table, headings: list[str], matches: Matches) -> int:
    for column in _outdone_by_names(table, headings, matches):
        del matches[column]
    counts = {column: len(np.unique(nodes[nodes >= 0])) for column, nodes in matches.items()}
    near = [column for column in counts if 2 * counts[column] >= max(counts.values())]
    for usual in KEY_HEADINGS:
        if usual in headings and headings.index(usual) in near:
            return headings.index(usual)
    if not table.header:
        return near[0]
    best = max(near, key=counts.__getitem__)
    for other in near:
        if (matches[best] != matches[other]).any() and (
            counts[other] == counts[best] or _is_likelier_key(table, other, best)
        ):
            both = " and ".join(map(table.heading, sorted((best, other))))
            raise InputError(
                f"{table.name}: {both} could both name the nodes. Call one of them node."
            )
    return best


def _is_likelier_key(table: Table, column: int, other: int) -> bool:
    """Keys do not repeat, and come first but for the rows' own numbers."""
    cells = cells_of(table, column)
    if len(set(cells)) < len(cells) or counts_rows(cells):
        return False
    return column < other or counts_rows(cells_of(table, other))


def _outdone_by_names(table: Table, headings: list[str], matches: Matches) -> list[int]:
    """The columns of numbers, where one of words names other nodes in half of the rows or more.

    A usual heading saves a column, unless it is an `id` that only counts the rows.
    """
    cells = {column: cells_of(table, column) for column in matches}
    worded = [column for column in matches if not any(map(is_number, cells[column]))]
    return [
        column
        for column in matches
        if column not in worded
        and (
            headings[column] not in NODE_HEADINGS
            or (headings[column] == "id" and counts_rows(cells[column]))
        )
        and any(
            ((matches[other] >= 0) & (matches[other] != matches[column])).mean() >= 0.5
            for other in worded
        )
    ]
