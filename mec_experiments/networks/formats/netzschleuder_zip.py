"""The csv.zip files of the Netzschleuder catalogue."""

import io

import numpy as np
import pyarrow as pa
from pyarrow import csv

from mec_experiments.errors import InputError
from mec_experiments.networks.formats import limits
from mec_experiments.networks.formats.edge_list import read_weights
from mec_experiments.networks.formats.links import Links, Options
from mec_experiments.networks.formats.matrix_market import node_numbers
from mec_experiments.networks.formats.table import Table
from mec_experiments.networks.formats.unpacking import damage_named, open_zip
from mec_experiments.networks.labels import as_labels


def read_zip(data: bytes, name: str, options: Options) -> Links:
    """Labels are the row numbers of nodes.csv. The file does not say whether it is directed."""
    with damage_named(name):
        archive = open_zip(data, name)
        nodes = _table(archive.read("nodes.csv"), f"{name}, nodes.csv").length
        table = _table(archive.read("edges.csv"), f"{name}, edges.csv")
    if not table.length or len(table.columns) < 2:
        raise InputError(f"{name} has no links.")
    sources, targets = (node_numbers(table, column, nodes, first=0) for column in (0, 1))
    weights, column = read_weights(table, (0, 1), options)
    hint = ["the zip gives no direction (set directed if it has one)"] * (options.directed is None)
    return Links(as_labels(np.arange(nodes)), sources, targets, None, None, weights, column, hint)


def _table(data: bytes, name: str) -> Table:
    limits.check_lines(data, name)
    first, _, body = data.partition(b"\n")
    header = [heading.strip() for heading in first.decode().removeprefix("#").split(",")]
    names = [str(number) for number in range(len(header))]
    if not body.strip():
        return Table(name, [], int)
    table = csv.read_csv(
        io.BytesIO(body),
        csv.ReadOptions(column_names=names, block_size=2 * limits.LINE_BYTES),
        csv.ParseOptions(escape_char="\\", newlines_in_values=True),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return Table(name, table.columns, lambda row: row + 2, header)
