"""What else a table of nodes tells: its further columns, and where the nodes lie."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import pyarrow as pa

from mec_experiments.errors import InputError
from mec_experiments.methods import Floats
from mec_experiments.reading.item_names import headings_of
from mec_experiments.reading.item_tables import ItemTable
from mec_experiments.reading.tables.stored_tables import FAULT

# A code such as 007, or one with more digits than a float holds, stays text.
PLAIN_NUMBER = re.compile(r"(?=.{1,15}$|.*\.)-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")
LONGITUDES, LATITUDES = ("longitude", "lon", "long", "lng"), ("latitude", "lat")


def further_columns(nodes: ItemTable, taken: Collection[str]) -> dict[str, pa.Array]:
    """The headed columns but for labels and names, by node. A `taken` heading gets a suffix."""
    columns: dict[str, pa.Array] = {}
    for column, heading in enumerate(nodes.table.header or ()):
        if not heading or column in (*nodes.key_columns, nodes.name_column()):
            continue
        try:
            cells = nodes.table.all_cells(column)
        except InputError:  # such as a Parquet column of lists
            continue
        while heading.casefold() in taken or heading in columns:
            heading += "_given"
        columns[heading] = _typed(_by_item(nodes, cells))
    return columns


def coordinates(nodes: ItemTable) -> Floats | None:
    """From longitude and latitude or x and y, on one scale, if all nodes have them."""
    headings = headings_of(nodes.table)
    east = next((name for name in (*LONGITUDES, "x") if name in headings), None)
    north = next((name for name in (*LATITUDES, "y") if name in headings), None)
    if nodes.on_links or east is None or north is None or len(nodes.without_row()):
        return None
    places = np.empty((nodes.count, 2))
    try:
        for axis, heading in enumerate((east, north)):
            places[nodes.items, axis] = nodes.table.numbers(headings.index(heading), heading)
    except InputError:  # a cell is empty, or holds no number
        return None
    if north in LATITUDES and np.abs(places[:, 1]).max() <= 90:
        places[:, 0] *= np.cos(np.radians(places[:, 1].mean()))
    return places


def _by_item(nodes: ItemTable, cells: list[str]) -> list[str]:
    """Where an item's rows differ, it gets all their values."""
    values: dict[int, dict[str, None]] = defaultdict(dict)
    for item, cell in zip(nodes.items.tolist(), cells, strict=True):
        if cell and not FAULT.match(cell):
            values[item][cell] = None
    return ["; ".join(values.get(item, ())) for item in range(nodes.count)]


def _typed(cells: list[str]) -> pa.Array:
    filled = [*filter(None, cells)]
    if not filled or not all(map(PLAIN_NUMBER.fullmatch, filled)):
        return pa.array(cells, pa.string())
    number = float if any("." in cell for cell in filled) else int
    return pa.array([number(cell) if cell else None for cell in cells])
