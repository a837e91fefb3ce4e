"""Which columns of a log hold the item, the node and the time. A real doubt is a question."""

import re
from typing import NamedTuple, NoReturn

import numpy as np

from mec_experiments.data.labels import number_labels
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods.arrays import pair_keys
from mec_experiments.reading.item_names import NODE_HEADINGS, Lookup
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.headings import words_of
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import is_time_heading, time_columns

ITEMS = {"cascade", "item", "product", "tweet", "hashtag", "tag", "url", "post", "message", "story"}
ITEMS |= {"topic", "meme", "rumour", "rumor", "article", "video", "movie", "song", "sku", "policy"}
ITEMS |= {"outbreak", "disease", "virus", "strain", "variant", "innovation", "campaign", "thread"}
ADOPTERS = {"node", "vertex", "user", "person", "customer", "adopter", "case", "patient", "member"}
ADOPTERS |= {"account", "retweeter", "buyer", "sharer"}
CLEARLY_MORE = 0.2  # of its cells must one column name nodes than another, to be that of the nodes


class LogColumns(NamedTuple):
    """`time` is one column, or several to be joined."""

    item: int | None
    node: int
    time: list[int]


def with_header_settled(table: Table, header: bool | None) -> Table:
    """Every row of a log has a time, so one without any digit is a header."""
    if header is None and table.header is None and table.length:
        first = table.row(0)
        is_usual = [is_time_heading(cell) and not re.search(r"\d\d", cell) for cell in first]
        header = any(is_usual) or not re.search(r"\d", "".join(first))
    return table.with_header() if header else table


def log_columns(table: Table, options: Options, lookup: Lookup | None) -> LogColumns:
    """`options.columns` has any item, the node, and the time unless `options.time` has that."""
    named, time = [*(options.columns or ())], options.time
    if named and time is None:
        time = named.pop()
    if len(named) > 2:
        raise InputError(f"{spelled('columns')} and {spelled('time')} both name the time.")
    times = _times(table, time)
    rest = [column for column in range(len(table.columns)) if column not in times]
    if named:
        *item, node = columns = [*map(table.column_named, named)]
        if len({*columns, *times}) < len(columns) + len(times):
            raise InputError(f"{table.name}: {spelled('columns')} names one column twice.")
        return LogColumns(item[0] if item else None, node, times)
    if table.header:
        rest = [column for column in rest if not is_time_heading(table.header[column])]
        rest = [column for column in rest if table.header[column]] or rest
    node = _node(table, rest, lookup)
    return LogColumns(_item(table, [c for c in rest if c != node], node), node, times)


def _times(table: Table, named: str | None) -> list[int]:
    """Without headings or dates, the time comes last."""
    columns = Columns(table)
    if named or table.header or any(columns[column].clock for column in range(columns.width)):
        return time_columns(columns, named, None).time
    if columns.width > 3:
        _ask(table, "the times")
    return [columns.width - 1]


def _node(table: Table, rest: list[int], lookup: Lookup | None) -> int:
    """By its heading, else by naming the network's nodes, else as the second of item and node."""
    if not rest:
        _ask(table, "the nodes")
    items = _headed(table, rest, ITEMS - ADOPTERS)
    others = [column for column in rest if column not in items] or rest
    possible = _headed(table, others, ADOPTERS) or others
    if lookup and len(others) > 1:
        shares = {column: np.mean(lookup.find(table.cells(column)) >= 0) for column in others}
        if not any(shares[column] for column in possible):  # cases may have their own numbers
            possible = [column for column in others if shares[column]] or possible
        best = max(shares[column] for column in possible)
        possible = [column for column in possible if shares[column] > best - CLEARLY_MORE]
    if len(possible) > 1 and table.header:
        headings = [table.header[column].casefold() for column in possible]
        usual = [name for name in NODE_HEADINGS if name in headings][:1]
        possible = [possible[headings.index(name)] for name in usual] or possible
    if len(possible) > 1 and (table.header or len(rest) > 2):
        _ask(table, "the nodes")
    return possible[-1]


def _item(table: Table, rest: list[int], node: int) -> int | None:
    """A line list has further columns too, such as an age, but none that varies for one node."""
    named = _headed(table, rest, ITEMS)
    exact = [c for c in named if table.header and table.header[c].casefold() == "cascade"]
    if len(exact or named) == 1:
        return (exact or named)[0]
    if not named and table.header:
        rest = [column for column in rest if _varies_for_a_node(table, column, node)]
        if not rest:
            return None
    if len(named or rest) > 1:
        _ask(table, "the items")
    return rest[0] if rest else None


def _headed(table: Table, columns: list[int], words: set[str]) -> list[int]:
    header = table.header or [""] * len(table.columns)
    return [c for c in columns if _forms(header[c]) & words]


def _forms(heading: str) -> set[str]:
    """Its words, also without a plural's s or a run-on id."""
    words = words_of(heading)
    return words | {re.sub("(s|id|name)$", "", word) for word in words}


def _varies_for_a_node(table: Table, column: int, node: int) -> bool:
    (labels, (nodes,)), (_, (cells,)) = (number_labels(table.text(c)) for c in (node, column))
    return len(np.unique(pair_keys(nodes, cells))) > len(labels)


def _ask(table: Table, what: str) -> NoReturn:
    listed = ", ".join(map(table.heading, range(min(len(table.columns), 8))))
    raise InputError(
        f"{table.name}: cannot tell which of the columns {listed} holds {what}. Set "
        f"{spelled('columns')} to those of the item, the node and the time, or for one outbreak "
        "to the last two."
    )
