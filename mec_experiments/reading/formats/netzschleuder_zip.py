"""The csv.zip files of the Netzschleuder catalogue."""

import re

import numpy as np

from mec_experiments.data.labels import as_labels
from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Fit, Format
from mec_experiments.reading.formats.matrix_files import node_numbers
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.text_table import arrow_columns
from mec_experiments.reading.tables.weights import read_weights, weight_column
from mec_experiments.reading.unpacking import damage_named, open_zip

_INDEX = re.compile(rb'(?m)^"?(\d{1,18})"?(?:,|\r?$)')
_ENDS = re.compile(rb'(?m)^"?\d+"?,"?\d')


def read_zip(data: bytes, name: str, options: Options) -> Links:
    """Labels are the row numbers of nodes.csv. The file does not say whether it is directed."""
    with damage_named(name):
        archive = open_zip(data, name)
        nodes = _count_nodes(archive.read("nodes.csv"), f"{name}, nodes.csv")
        table = _table(archive.read("edges.csv"), f"{name}, edges.csv")
    if not table.length or len(table.columns) < 2:
        raise InputError(f"{name} has no links.")
    sources, targets = (node_numbers(table, column, nodes, first=0) for column in (0, 1))
    weights = read_weights(table, weight_column(Columns(table), (0, 1), options), options)
    return Links(as_labels(np.arange(nodes)), sources, targets, **weights)


def _count_nodes(text: bytes, name: str) -> int:
    """The rows are numbered from 0, and a line without the next number goes on with a label.

    No CSV parser could count them: the site escapes a quote with a backslash, but leaves a label's
    own backslash as it is.
    """
    count, index = 0, -1
    for index in map(int, _INDEX.findall(text)):
        if index == count:
            count += 1
    if index != count - 1:
        raise InputError(f"{name}: the last row has the index {index}, after {count:,} in order.")
    return count


def _table(data: bytes, name: str) -> Table:
    first, _, body = data.partition(b"\n")
    header = [heading.strip() for heading in first.decode().removeprefix("#").split(",")]
    if not body.strip():
        return Table(name, [], int)
    escaped = re.sub(rb'\\(?!")', rb"\\\\", body)  # only a backslash before a quote escapes
    columns = arrow_columns(escaped, 0, len(header), escape_char="\\", newlines_in_values=True)
    if b'\\"' in body and len(columns[0]) != len(_ENDS.findall(body)):
        raise InputError(f"{name}: a backslash before a quote hides where some rows end.")
    return Table(name, columns, lambda row: row + 2, header)


FORMAT = Format(
    "netzschleuder",
    "Netzschleuder zip",
    lambda file: Fit.SURE if file.container == "netzschleuder" else Fit.NO,
    lambda file: read_zip(file.data, file.name, file.options),
)
