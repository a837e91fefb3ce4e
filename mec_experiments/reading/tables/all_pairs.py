"""Tables with a row for every pair of nodes, where another column says which pairs are linked."""

import numpy as np

from mec_experiments.errors import InputError, examples
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.rows import FALSE, TRUE, is_number

_NO_LINK = {*FALSE, "0.0", "0.00", "0,0", "0,00", "", "na", "-"}
# In a longer table, looking for groups of nodes would slow the reading down.
_MOST_ROWS_FOR_GROUPS = 1_000_000


def refuse_all_pairs(columns: Columns, ends: tuple[int, int], links: Links) -> None:
    """Such a table would be a complete network, so the user has to name the column that counts."""
    table = columns.table
    others = _other_columns(columns, ends)
    ties = [column for column in others if _often_says_no(columns, column, ends)]
    if not ties or not _joins_all_pairs(links):
        return
    names = table.header or [str(column + 1) for column in range(columns.width)]
    pair = f"{names[ends[0]]},{names[ends[1]]}"
    raise InputError(
        f"{table.name} has a row for every pair of nodes, and which are linked may stand in "
        f"{examples([names[tie] for tie in ties], 4)}. Set columns to {pair},{names[ties[0]]} "
        f"for the links in that column, or to {pair} if every row is a link."
    )


def _other_columns(columns: Columns, ends: tuple[int, int]) -> list[int]:
    header = columns.table.header
    if not header:
        return list(range(max(ends) + 1, columns.width))
    others = [column for column in range(columns.width) if column not in ends]
    named = [column for column in headings.find(header, ["weight"]) if column in others]
    return named or [
        column
        for column in others
        if header[column].casefold() == "label" or not headings.is_no_weight(header[column])
    ]


def _often_says_no(columns: Columns, column: int, ends: tuple[int, int]) -> bool:
    """Whether a tenth of the rows between different nodes have a 0, a no or an empty cell."""
    values = columns[column].values
    if values is not None:
        between = columns[ends[0]].codes != columns[ends[1]].codes
        return bool(values.any() and between.any() and np.mean(values[between] == 0) >= 0.1)
    cells = [cell.lower() for cell in columns.table.cells(column)]
    others = [cell for cell in cells if cell not in _NO_LINK]
    say_yes = all(cell in TRUE or cell == "x" or is_number(cell) for cell in others)
    return say_yes and 0 < len(others) <= 0.9 * len(cells)


def _joins_all_pairs(links: Links) -> bool:
    """Whether nine in ten pairs have a row, within each connected group such as a school class."""
    from scipy.sparse import coo_array, csgraph

    nodes, rows = len(links.labels), len(links.sources)
    group = np.zeros(nodes, dtype=np.int64)
    if rows <= _MOST_ROWS_FOR_GROUPS:
        matrix = coo_array((np.ones(rows), (links.sources, links.targets)), shape=(nodes, nodes))
        group = csgraph.connected_components(matrix, directed=False)[1]
    sizes = np.bincount(group)
    if links.structure and links.structure.second is not None:
        second = np.bincount(group, weights=links.structure.second)
        possible = second @ (sizes - second)
    else:
        possible = sizes @ (sizes - 1) / 2
    # Without a cycle, pairs and stars would pass for complete groups.
    if rows < 0.9 * possible or possible <= nodes - len(sizes):
        return False
    low, high = np.sort([links.sources, links.targets], axis=0).astype(np.int64)
    return bool(len(np.unique((low * nodes + high)[low != high])) >= 0.9 * possible)
