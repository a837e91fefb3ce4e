"""Node labels: their natural order, and numbering the ends of links by them."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.methods import Ints

Labels = Any  # a pyarrow array of strings; pyarrow ships no types
WIDEST_NUMBER = 512
MANY = 4_000_000  # below this, loading the compiler costs more than it saves


def as_labels(values: Any) -> Labels:
    """One contiguous array of text from strings, whole numbers or an Arrow column."""
    if isinstance(values, pa.ChunkedArray):
        return values.cast(pa.large_string()).combine_chunks()
    array = values if isinstance(values, pa.Array) else pa.array(values)
    return array.cast(pa.large_string())


def label_bytes(labels: Labels) -> tuple[Ints, Ints]:
    """Where each label begins in the UTF-8 of them all, and that text."""
    _, offset_buffer, text = labels.buffers()
    offsets = np.frombuffer(offset_buffer, np.int64)[labels.offset :][: len(labels) + 1]
    first = offsets[0]
    if first:
        offsets = offsets - first
    return offsets, np.frombuffer(text, np.uint8)[first : first + offsets[-1]]


def plain_numbers(labels: Labels) -> Ints | None:
    """The labels as numbers, if each is a number's only spelling: digits, no leading zero."""
    if not all(pc.all(pc.ascii_is_decimal(part)).as_py() for part in (labels[:9], labels)):
        return None
    lengths = pc.binary_length(labels)
    padded = pc.and_(pc.starts_with(labels, "0"), pc.greater(lengths, 1))
    if pc.max(lengths).as_py() > 18 or pc.any(padded).as_py():
        return None
    return np.asarray(labels.cast(pa.int64()))


def natural_order(labels: Labels) -> Ints:
    """Sort with runs of digits compared as numbers (n2 before n10), then by code point."""
    if (numbers := plain_numbers(labels)) is not None:
        return np.argsort(numbers, kind="stable")
    if 10 * len(labels) <= MANY:  # sorting a label costs about as much as numbering ten
        return _by_padding(labels)
    from mec_experiments.data.many_labels import natural_prefixes

    prefixes = natural_prefixes(*label_bytes(labels))
    order = np.argsort(prefixes)
    same = np.diff(prefixes[order]) == 0
    tied = np.append(same, False) | np.append(False, same)
    order[tied] = order[tied][_by_padding(labels.take(order[tied]))]
    return order


def _by_padding(labels: Labels) -> Ints:
    width = 4
    while (
        width < WIDEST_NUMBER
        and pc.any(pc.match_substring_regex(labels, rf"\d{{{width + 1}}}")).as_py()
    ):
        width *= 2
    padded = pc.replace_substring_regex(labels, r"(\d+)", "0" * width + r"\1")
    key = pc.replace_substring_regex(padded, rf"0*(\d{{{width}}})", r"\1")
    order = pc.sort_indices(
        pa.table({"key": key, "label": labels}), [("key", "ascending"), ("label", "ascending")]
    )
    return np.asarray(order, dtype=np.int64)


def number_labels(*columns: Labels) -> tuple[Labels, list[Ints]]:
    """The distinct labels of the columns, and each column as positions among them."""
    numbers = [values for column in columns if (values := plain_numbers(column)) is not None]
    rows = sum(map(len, columns))
    if len(numbers) == len(columns) and (top := max(int(n.max()) for n in numbers)) < 4 * rows:
        # A table indexed by the number is several times faster than hashing the text.
        used = np.zeros(top + 1, dtype=np.bool_)
        for values in numbers:
            used[values] = True
        position = np.cumsum(used, dtype=np.int32) - 1
        return as_labels(np.flatnonzero(used)), [position[values] for values in numbers]
    chunks = [
        as_labels(chunk) for column in columns for chunk in getattr(column, "chunks", [column])
    ]
    ends = np.cumsum([len(column) for column in columns])[:-1]
    if rows > MANY and (found := _by_hash_table([chunk for chunk in chunks if len(chunk)])):
        distinct, places = found
        return distinct, np.split(places, ends)
    joined = pa.concat_arrays(chunks)
    encoded = joined.dictionary_encode()
    return encoded.dictionary, np.split(np.asarray(encoded.indices), ends)


def _by_hash_table(chunks: list[Labels]) -> tuple[Labels, Ints] | None:
    """The distinct labels and each row's place among them, or None if two share a hash."""
    from mec_experiments.data.many_labels import SHORT, LabelTable

    places = np.empty(sum(map(len, chunks)), dtype=np.int32)
    parts = np.split(places, np.cumsum([len(chunk) for chunk in chunks])[:-1])
    table, new = LabelTable(), []
    for chunk, part in zip(chunks, parts, strict=True):
        new.append(chunk.take(table.number(*label_bytes(chunk), part)))
    distinct = pa.concat_arrays(new)
    for chunk, part in zip(chunks, parts, strict=True):
        has_long_labels = pc.max(pc.binary_length(chunk)).as_py() > SHORT
        if has_long_labels and not distinct.take(part).equals(chunk):
            return None
    return distinct, places


def positions(labels: Labels, among: Labels) -> Ints:
    """Where each label stands among the others, or -1."""
    return np.asarray(pc.index_in(as_labels(labels), value_set=among).fill_null(-1))
