"""Whether the rows of a list of links have times. They are parsed only to be followed."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels
from mec_experiments.data.periods import seconds_in
from mec_experiments.errors import InputError
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import MOST_COLUMNS, Columns
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import is_time_heading, time_columns
from mec_experiments.reading.tables.times import Times, parse_times


def with_times(
    links: Links,
    columns: Columns,
    ends: tuple[int, int],
    rest: list[int],
    known: list[int],
    options: Options,
) -> tuple[Links, list[int]]:
    """The links with their times, and which of the `rest` of the columns hold those."""
    table = columns.table
    if options.temporal is False:
        return links, []
    sure, possible = (known, known) if known else _time_columns(columns, ends, rest)
    if not sure:
        return replace(
            links, read_times=partial(_ask, table, possible[0]) if possible else None
        ), []

    def read_times() -> Times:
        return times_in(table, known or time_columns(columns, None, ends).time, options)

    note = f"times in column {' and '.join(map(table.heading, sure))}"
    links = replace(links, moments=_joined(table, possible), read_times=read_times)
    return links.noting(note), sure


def times_in(table: Table, columns: list[int], options: Options) -> Times:
    cells = _joined(table, columns)
    times = parse_times(cells, table.place, options.time_format, options.decimal, table.separator)
    if options.time_unit is None or times.kind not in ("numbers", "Unix times"):
        return times
    return Times(times.values, seconds_in(options.time_unit), "times")


def _time_columns(
    columns: Columns, ends: tuple[int, int], rest: list[int]
) -> tuple[list[int], list[int]]:
    """The columns that surely hold times, and all that may. A `year` may just describe a link."""
    header = columns.table.header
    varying = [c for c in rest if c < MOST_COLUMNS and len(columns[c].distinct) > 1]
    clocks = [column for column in varying if columns[column].clock]
    if not header:
        sure = [3] if columns.konect and 3 in rest else clocks
        is_in_doubt = 2 in rest and may_end_in_times(columns, ends)
        return sure, [2] if is_in_doubt else sure
    named = [column for column in headings.find(header, headings.CONTACT_TIMES) if column in rest]
    timely = [column for column in varying if is_time_heading(header[column])]
    sure = named or [column for column in clocks if columns[column].dates or column in timely]
    return sure, sorted({*named, *clocks, *timely})


def may_end_in_times(columns: Columns, ends: tuple[int, int]) -> bool:
    """Whether a third column without a heading is sorted, or differs for a pair that recurs."""
    if columns.table.header or columns.konect or columns.width != 3 or ends != (0, 1):
        return False
    third, recurring = columns[2], columns.repeats(0, 1)
    if third.values is None or third.clock or len(third.distinct) < 3:
        return False
    is_long = len(third.codes) >= 10
    return (is_long or recurring > 0) if third.rising else (is_long and recurring >= 0.2)


def _joined(table: Table, columns: list[int]) -> Labels:
    return pc.binary_join_element_wise(*map(table.text, columns), pa.scalar(" ", pa.large_string()))


def _ask(table: Table, column: int) -> NoReturn:
    raise InputError(
        f"{table.name}: column {table.heading(column)} may hold times. To spread along them, set "
        "time to that column (--time), and else temporal to false (--no-temporal)."
    )
