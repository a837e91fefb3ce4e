"""Group a large table's rows without making a Python object of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.methods import Ints


def numbered(table: pa.Table, columns: Sequence[str]) -> tuple[Ints, list[dict[str, Any]]]:
    """Each row's group, and each group's values in these columns."""
    groups, firsts = groups_of(table, columns)
    if not len(table):
        return groups, []
    return groups, plain(table.select(list(columns)).take(firsts)).to_pylist()


def groups_of(table: pa.Table, columns: Sequence[str]) -> tuple[Ints, Ints]:
    """Each row's group by these columns, counted from 0 as they come, and each group's first row.

    Text may be dictionary-encoded, which is quicker.
    """
    if not len(table):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    codes = []
    for name in columns:
        indices = table[name].dictionary_encode().combine_chunks().indices
        codes.append(indices.cast(pa.int64()).fill_null(-1).to_numpy() + 1)
    return numbered_codes(*codes)


def numbered_codes(*codes: Ints) -> tuple[Ints, Ints]:
    """Number the distinct combinations of some codes as they come, and say where each is first."""
    combined = np.ravel_multi_index(codes, [code.max(initial=0) + 1 for code in codes])
    groups = pa.array(combined).dictionary_encode().indices.to_numpy().astype(np.int64)
    return groups, np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))


def plain(table: pa.Table) -> pa.Table:
    """The table with ordinary text in place of dictionaries."""
    columns = [
        column.cast(pa.string()) if pa.types.is_dictionary(column.type) else column
        for column in table.columns
    ]
    return pa.table(columns, table.column_names)
