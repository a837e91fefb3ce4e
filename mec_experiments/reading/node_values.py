"""One column of a table of nodes, such as scores, thresholds or modules from elsewhere."""

from pathlib import Path

import numpy as np

from mec_experiments.data.labels import Labels
from mec_experiments.data.matching import match_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Floats, Ints
from mec_experiments.methods.parameters import existing
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import name_of
from mec_experiments.reading.item_names import (
    NODE_HEADINGS,
    Lookup,
    headings_of,
    key_columns,
    table_in,
    with_any_header,
)
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables.stored_tables import refuse_faults
from mec_experiments.reading.tables.table import Table


def file_for(path: str | Path, stem: str) -> Path:
    """The path itself, or in a folder the one file named `stem`, with any suffix."""
    if not Path(path).is_dir():
        return Path(existing(str(path)))
    found = sorted(
        file for file in Path(path).iterdir() if file.is_file() and name_of(file) == stem
    )
    # Infomap writes one partition as several files, and the tree says the most.
    found = [file for file in found if file.suffix == ".tree"] or found
    if len(found) != 1:
        held = examples([file.name for file in found]) or "none"
        raise InputError(f"{path} must hold one file {stem}.*, and holds {held}.")
    return found[0]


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
    table = with_any_header(table_in(file, lookup), lookup, [column] if column else names)
    if len(table.columns) < 2 or not table.length:
        raise InputError(f"{table.name} needs two columns: node and {names[0]}.")
    chosen = table.column_named(column) if column else _value_column(table, names)
    (key,) = [1 - chosen] if len(table.columns) == 2 else key_columns(table, lookup, taken=[chosen])
    refuse_faults(table, (key, chosen))
    return table, chosen, lookup.as_labels(table.labels(key))


def _value_column(table: Table, names: tuple[str, ...]) -> int:
    """The column with one of the `names`, or else the only one that does not name the nodes."""
    if not (headings := headings_of(table)):
        return 1
    has_named_key = any(heading in NODE_HEADINGS for heading in headings if heading not in names)
    possible = [*range(len(headings))] if has_named_key else [*range(1, len(headings))]
    named = [column for name in names for column in possible if headings[column] == name]
    others = [column for column in possible if headings[column] not in ("", *NODE_HEADINGS)]
    if not named and len(others) != 1:
        raise InputError(
            f"{table.name}: cannot tell which column holds the {names[0]}. Name it {names[0]}"
            + (", or set column." if "value" in names else ".")
        )
    return (named or others)[0]
