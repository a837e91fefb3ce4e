"""A log with a row per adoption: an item, a node and a time. One outbreak needs no item."""

import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from mec_experiments.data.cascades import Cascades, first_adoptions
from mec_experiments.data.labels import Labels, as_labels, natural_order, number_labels
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, Option, counted, examples, respelled
from mec_experiments.methods import Floats
from mec_experiments.reading.building import lookalikes
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.item_names import Lookup
from mec_experiments.reading.links import Options
from mec_experiments.reading.log_columns import log_columns, with_header_settled
from mec_experiments.reading.tables.stored_tables import refuse_faults
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import times_in

# The reading options that mean something for a log.
LOG_OPTIONS = {"columns", "header", "separator", "decimal", "encoding", "sheet", "time"}
LOG_OPTIONS |= {"time_format"}
ONE_OUTBREAK = "1"
log = logging.getLogger(__name__)


class Rows(NamedTuple):
    """A log as it was read. `notes` say how."""

    name: str
    items: Labels
    nodes: Labels
    times: Floats
    notes: list[str]


def rows_in_file(path: str | Path, options: Options, lookup: Lookup | None = None) -> Rows:
    file = Evidence.of(path, options)
    table = replace(file.table, notes=[*file.table.notes, *file.decoded[1]])
    return rows_in(with_header_settled(table, options.header), options, lookup)


def rows_in(table: Table, options: Options, lookup: Lookup | None = None) -> Rows:
    """The `lookup` of a network's nodes helps to tell which column has those."""
    if len(table.columns) < 2 or not table.length:
        raise InputError(f"{table.name} needs rows with a node and a time, and mostly an item.")
    item, node, time = log_columns(table, options, lookup)
    roles = {"item": [] if item is None else [item], "node": [node], "time": time}
    refuse_faults(table, [column for columns in roles.values() for column in columns])
    for role, columns in roles.items():
        for column in columns:
            if (row := pc.index(table.text(column), "").as_py()) >= 0:
                raise InputError(
                    f"{table.place(row)}: the {role} is missing. Add it, or delete the row."
                )
    items = as_labels([ONE_OUTBREAK] * table.length) if item is None else table.text(item)
    where = ", ".join(
        f"{role}s in column {' and '.join(map(table.heading, columns))}"
        for role, columns in roles.items()
        if columns
    )
    notes = [where if item is not None else f"one outbreak, with {where}", *table.notes]
    times = times_in(table, time, options).values
    return Rows(table.name, pc.utf8_trim_whitespace(items), table.text(node), times, notes)


def cascades_of(rows: Rows, lookup: Lookup, warn: Callable[[str], None] = log.warning) -> Cascades:
    """Adopters that the network lacks are left out, with a warning."""
    labels, (places,) = number_labels(rows.nodes)
    found = lookup.find(labels)
    nodes, strangers = found[places], labels.filter(found < 0).to_pylist()
    lacks = f"{examples(strangers)}.{lookup.suggestion(strangers)}"
    if len(strangers) == len(labels):
        ours = examples(lookup.network.labels[:3].to_pylist())
        raise InputError(
            f"{rows.name} names no node of the network. That has {ours}, and not {lacks}"
        )
    items, (numbers,) = number_labels(rows.items)
    for note in lookalikes(items):
        warn(f"{rows.name}: among the items, {note}. Each is a cascade of its own.")
    numbers, is_known = np.argsort(natural_order(items))[numbers], nodes >= 0
    cascades = first_adoptions(numbers[is_known], nodes[is_known], rows.times[is_known])
    repeats = counted(int(is_known.sum()) - len(cascades), "repeat")
    counts = f"{counted(len(cascades), 'adoption')}, {counted(cascades.count, 'cascade')}"
    log.info("%s: %s, %s dropped; %s", rows.name, counts, repeats, "; ".join(rows.notes))
    if strangers:
        share = f"{len(strangers):,} of the {counted(len(labels), 'adopter')}"
        left_out = counted(int((~is_known).sum()), "row")
        warn(f"{rows.name}: left out {left_out}, as the network lacks {share}: {lacks}")
    return cascades


def read_log(
    network: Network, path: str | Path, columns: list[str] | None, time_format: str | None
) -> Cascades:
    """The log beside a network's file, in a sweep or for `mec-rank`."""
    lookup = Lookup(network)
    with respelled(_spelled_apart):
        rows = rows_in_file(path, Options(columns=columns, time_format=time_format), lookup)
    return cascades_of(rows, lookup)


def _spelled_apart(option: Option) -> Option | str:
    """The usual options are the network's. A log has two of its own."""
    if option.key == "time_format":
        return option._replace(key="cascade_time_format")
    if option.key in ("columns", "time"):
        return Option("cascade_columns", ..., "")
    return f"{option.key} in read_cascades"
