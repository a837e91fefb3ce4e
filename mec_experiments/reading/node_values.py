"""Tables with a row per node, such as scores, thresholds or modules from elsewhere."""

from pathlib import Path

import numpy as np

from mec_experiments.data.labels import Labels, as_labels, positions
from mec_experiments.data.matching import match_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Floats, Ints
from mec_experiments.reading.detection import read_table
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import name_of
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.stored_tables import refuse_faults
from mec_experiments.reading.tables.table import Table
from mec_experiments.storage.spreadsheets import unguard

NODE_HEADINGS = ("node", "node_id", "vertex", "label", "name", "id")


def file_for(path: str | Path, stem: str) -> Path:
    """The path itself, or in a folder the one file named `stem`, with any suffix."""
    if not Path(path).is_dir():
        if not Path(path).exists():
            raise InputError(f"{path} does not exist.")
        return Path(path)
    found = sorted(
        file for file in Path(path).iterdir() if file.is_file() and name_of(file) == stem
    )
    # Infomap writes one partition as several files, and the tree says the most.
    found = [file for file in found if file.suffix == ".tree"] or found
    if len(found) != 1:
        held = examples([file.name for file in found]) or "none"
        raise InputError(f"{path} must hold one file {stem}.*, and holds {held}.")
    return found[0]


def node_column(
    network: Network, table: Table, names: tuple[str, ...], column: str | None = None
) -> tuple[Table, int, Ints]:
    """The table's rows, the column with one of the `names`, and the row of each node."""
    table, chosen, labels = labelled_column(network, table, names, column)
    return table, chosen, np.argsort(match_nodes(network, labels, table.name))


def labelled_column(
    network: Network, table: Table, names: tuple[str, ...], column: str | None
) -> tuple[Table, int, Labels]:
    """The same with each row's label, for a table that need not hold just the network's nodes."""
    if len(table.columns) < 2 or not table.length:
        raise InputError(f"{table.name} needs two columns: node and {names[0]}.")
    if table.header is None and _has_header(network, table, names, column):
        table = table.with_header()
    header = [heading.casefold() for heading in table.header or []]
    usual = [name for name in NODE_HEADINGS if name not in (*names, column)]
    # Without a usual heading, the nodes are in the first column that is not the chosen one.
    fallback = 1 if header and header[0] == str(column).casefold() else 0
    nodes = next((header.index(name) for name in usual if name in header), fallback)
    rest = [index for index in range(len(table.columns)) if index != nodes]
    if header:
        named = [index for name in names for index in rest if header[index] == name]
        rest = named[:1] or [index for index in rest if header[index]]
    if column is None and header and len(rest) != 1:
        raise InputError(
            f"{table.name}: cannot tell which column holds the {names[0]}. Name it {names[0]}"
            + (", or set column." if "value" in names else ".")
        )
    labels = table.labels(nodes)
    if (positions(labels, network.labels) < 0).any():
        labels = as_labels([unguard(label) for label in labels.to_pylist()] or labels)
    chosen = rest[0] if column is None else table.column_named(column)
    refuse_faults(table, (nodes, chosen))
    return table, chosen, labels


def plain_list(network: Network, path: Path, sheet: str | None) -> tuple[Table, Labels] | None:
    """The rows and labels of a file with one node per line, if it is one. A heading is skipped.

    A label may hold blanks and commas, so a line is first tried whole.
    """
    file = Evidence.of(path, Options(sheet=sheet))
    table = None
    if not file.container:
        lines = {number: line.strip() for number, line in file.lines() if line.strip()}
        cells, numbers = as_labels([*lines.values()]), [*lines]
        if lines and 2 * np.count_nonzero(positions(cells, network.labels) >= 0) >= len(lines):
            table = Table(file.name, [cells], numbers.__getitem__)
    table = table or file.table
    if len(table.columns) != 1 or not table.length:
        return None
    refuse_faults(table, [0])
    first = table.row(0)
    if table.length > 1 and positions(first, network.labels)[0] < 0 and not is_number(first[0]):
        is_heading = headings.plain(first[0]).removesuffix("s") in NODE_HEADINGS
        table = table.with_header() if is_heading else table
    return table, table.labels(0)


def read_node_values(
    network: Network,
    path: str | Path,
    what: str,
    column: str | None = None,
    low: float = -np.inf,
    high: float = np.inf,
) -> Floats:
    """One finite number for each node."""
    table, chosen, rows = node_column(network, read_table(path), (what, "value"), column)
    values = table.numbers(chosen, what)
    if (outside := (values < low) | (values > high)).any():
        row = int(np.argmax(outside))
        raise InputError(f"{table.place(row)}: the {what} must be from {low:g} to {high:g}.")
    return values[rows]


def _has_header(network: Network, table: Table, names: tuple[str, ...], column: str | None) -> bool:
    first = table.row(0)
    if headings.find(first[1:], names) or (column is not None and column in first):
        return True
    if table.length == network.nodes + 1 and not is_number(first[1]):
        return True
    known = positions([first[0], unguard(first[0])], network.labels).max() >= 0
    return not known and (not is_number(first[1]) or first[0] == "")
