"""The stored tables. Storing, reading, joining, bundling and tracking all follow from `TABLES`.

The plan says which stages fill a table. A problem declares its tables of nodes in its own folder,
as `NODE_TABLES` in `__init__.py`, which must import nothing that is slow to load.
"""

import pkgutil
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mec_experiments import problems
from mec_experiments.evaluation.process import AGREEMENT

RANKING = ("flow", "detector", "centrality")
TEXT, INTEGER, FLOAT, BOOLEAN = pa.string(), pa.int64(), pa.float64(), pa.bool_()
CODED_TEXT = pa.dictionary(pa.int32(), TEXT)


class Key(NamedTuple):
    """A column that tells results apart. Where two sweeps share all keys, they hold one result."""

    type: pa.DataType


class StoredTable(NamedTuple):
    """A later column goes at the end. A table that `is_small` also goes to MLflow as CSV."""

    columns: dict[str, Key | pa.DataType]
    is_small: bool = False

    @property
    def keys(self) -> list[str]:
        return [name for name, kind in self.columns.items() if isinstance(kind, Key)]

    @property
    def schema(self) -> pa.Schema:
        return pa.schema(
            (name, kind.type if isinstance(kind, Key) else kind)
            for name, kind in self.columns.items()
        )


def _names(*columns: str) -> dict[str, Key]:
    return dict.fromkeys(columns, Key(TEXT))


def _numbers(*columns: str) -> dict[str, pa.DataType]:
    return dict.fromkeys(columns, FLOAT)


def _node_tables() -> dict[str, StoredTable]:
    """Each has a row per node and setting of a process, and the problem's columns of numbers."""
    tables = {}
    for folder in (module for module in pkgutil.iter_modules(problems.__path__) if module.ispkg):
        problem = import_module(f"{problems.__name__}.{folder.name}")
        for name, values in getattr(problem, "NODE_TABLES", {}).items():
            tables[name] = StoredTable(
                {
                    **_names("network", "process", "setting"),
                    "parameter": FLOAT,
                    "repeat": Key(INTEGER),
                    "node": TEXT,
                    **_numbers(*values),
                    **_names("scenario"),
                }
            )
    return tables


TABLES = {
    "networks": StoredTable(
        {
            **_names("network"),
            "nodes": INTEGER,
            "links": INTEGER,
            "directed": BOOLEAN,
            **_numbers("mean_degree", "epidemic_threshold"),
            "weighted": BOOLEAN,
            "planted_mixing": FLOAT,
            "digest": TEXT,
            "family": TEXT,
            "domain": TEXT,
        },
        is_small=True,
    ),
    "partitions": StoredTable(
        {
            **_names("network", "flow", "detector"),
            "repeat": Key(INTEGER),
            "modules": INTEGER,
            **_numbers("effective_modules", "mixing", "codelength", "modularity"),
            **_names("scenario"),
        },
        is_small=True,
    ),
    "scores": StoredTable(
        {
            **_names("network", *RANKING),
            "repeat": Key(INTEGER),
            "node": TEXT,
            "module": INTEGER,
            "score": FLOAT,
            "rank": INTEGER,
            **_names("process", "setting", "scenario"),
        }
    ),
    **_node_tables(),
    "curves": StoredTable(
        {
            **_names("network", *RANKING, "process", "setting"),
            "parameter": FLOAT,
            "repeat": Key(INTEGER),
            **_names("metric"),
            "fraction": Key(FLOAT),
            **_numbers("value", "stderr", "low", "high"),
            **_names("scenario"),
        }
    ),
    "agreement": StoredTable(
        {
            **_names("network"),
            "repeat": Key(INTEGER),
            **_names(*RANKING, "other_flow", "other_detector", "other_centrality"),
            AGREEMENT.name: FLOAT,
            **_names("scenario"),
        }
    ),
    "leaderboard": StoredTable(
        {
            **_names(*RANKING, "process", "setting", "metric"),
            "networks": INTEGER,
            **_numbers("mean", "low", "high", "mean_rank"),
            "differs_from_best": BOOLEAN,
            **_numbers("rank_low", "rank_high"),
            "yardstick": BOOLEAN,
            "differs_from_best_centrality": BOOLEAN,
            **_numbers("p_value", "friedman_p"),
            "verdict": TEXT,
            "families": INTEGER,
            "needs_samples": INTEGER,
            **_numbers("centrality_rank", "gap_closed", "gap_low", "gap_high"),
            "left_out": INTEGER,
            "p_value_centrality": FLOAT,
            **_names("scenario"),
        },
        is_small=True,
    ),
    "rewiring": StoredTable(
        {
            **_names("network", *RANKING),
            "rewired": Key(FLOAT),
            "repeat": Key(INTEGER),
            **_numbers("ami", "kendall_tau", "mixing"),
            "modules": INTEGER,
            **_numbers("effective_modules", "changed"),
        }
    ),
    "failures": StoredTable({**_names("network", "stage"), "message": TEXT}, is_small=True),
    "lines": StoredTable(
        {
            **_names("network", *RANKING, "process", "setting"),
            "repeat": Key(INTEGER),
            **_names("metric"),
            "position": Key(FLOAT),
            **_numbers("value", "stderr", "low", "high"),
            **_names("scenario"),
        }
    ),
    "tuning": StoredTable(
        {
            **_names("network", *RANKING, "process", "setting", "metric", "tried"),
            "value": FLOAT,
            "chosen": BOOLEAN,
            **_names("scenario"),
        }
    ),
}
SCHEMAS = {name: table.schema for name, table in TABLES.items()}


def from_rows(name: str, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
    """A table from dicts, where a missing column is null."""
    return pa.Table.from_pylist(list(rows), schema=SCHEMAS[name])


def with_columns(name: str, table: pa.Table, columns: Mapping[str, Any]) -> pa.Table:
    """A table with some columns set to arrays or single values. NaN and a missing one are null."""
    given, arrays = dict(zip(table.column_names, table.columns, strict=True)) | dict(columns), []
    for column in SCHEMAS[name]:
        value = given.get(column.name)
        if isinstance(value, pa.Array | pa.ChunkedArray) or hasattr(value, "shape"):
            arrays.append(_array(value, column.type))
        else:
            arrays.append(pa.repeat(pa.scalar(value, column.type, from_pandas=True), len(table)))
    return pa.Table.from_arrays(arrays, schema=SCHEMAS[name])


def coded(schema: pa.Schema) -> pa.Schema:
    """The schema with each text as a number in a dictionary, which is far quicker to write."""
    return pa.schema((own.name, CODED_TEXT if own.type == TEXT else own.type) for own in schema)


def stacked(
    name: str,
    blocks: Sequence[Mapping[str, Any]],
    lengths: Any,
    whole_columns: Mapping[str, Any] | None = None,
) -> pa.Table:
    """A `coded` table from blocks of rows of these `lengths`, and from columns that span them all.

    A block gives a column as an array or as one value for its rows. NaN and no value are null.
    """
    schema, arrays = coded(SCHEMAS[name]), []
    block_of_row = pa.array(np.repeat(np.arange(len(blocks), dtype=np.int32), lengths))
    for column in schema:
        values = [block.get(column.name) for block in blocks]
        if whole_columns and column.name in whole_columns:
            arrays.append(_array(whole_columns[column.name], column.type))
        elif any(isinstance(value, np.ndarray | pa.Array) for value in values):
            arrays.append(_joined(values, lengths, column.type))
        else:
            arrays.append(_array(values, column.type).take(block_of_row))
    return pa.Table.from_arrays(arrays, schema=schema)


def _array(values: Any, kind: pa.DataType) -> pa.Array:
    if kind == CODED_TEXT:
        return _array(values, TEXT).dictionary_encode()
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values.cast(kind)
    return pa.array(values, kind, from_pandas=True)


def _joined(values: list[Any], lengths: Any, kind: pa.DataType) -> pa.ChunkedArray:
    """Blocks often share an array, as they do a network's labels, and it is converted once."""
    converted = {id(value): value for value in values if value is not None}
    converted = {key: _array(value, kind) for key, value in converted.items()}
    chunks = [
        pa.nulls(length, kind) if value is None else converted[id(value)]
        for value, length in zip(values, lengths, strict=True)
    ]
    return pa.chunked_array(chunks, kind)
