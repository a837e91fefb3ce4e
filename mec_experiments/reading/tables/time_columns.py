"""Whether a list of links has times, and in which columns. They are parsed only to be followed."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, NoReturn

import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels
from mec_experiments.data.periods import seconds_in
from mec_experiments.errors import InputError, spelled
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import MOST_COLUMNS, Columns, Support
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.times import (
    TIME_OF_DAY,
    Times,
    read_dates,
    read_numbers,
    refuse_dates_without_signs,
)

STARTS = {"start", "begin", "onset", "from", "first"}
ENDS = {"end", "stop", "terminus", "finish", "until", "to", "last"}
LENGTHS = {"duration", "length"}
# Headings of times that a static reading does not know, and need not.
MORE_TIMES = {"when", "onset", "epoch", "unixtime", "tick", "second", "seconds", "minute", "hour"}
CLEARLY_MORE = 0.2  # of their ids must two columns share than two others, to be the ends


class TimeColumns(NamedTuple):
    """`time` is one column, or several to be joined, such as a day's and its time of day's.

    `rest_of_interval` has the columns that say when a contact ended, or how long it took.
    """

    time: list[int]
    rest_of_interval: list[int]


def is_time_heading(heading: str) -> bool:
    return headings.is_time(heading) or headings.plain(heading) in MORE_TIMES


def time_columns(columns: Columns, named: str | None, ends: tuple[int, int] | None) -> TimeColumns:
    """From what the user has `named`, else from the headings, else from the cells.

    `ends` are the columns of the nodes, if the user has named those.
    """
    table = columns.table
    free = [
        column for column in range(min(columns.width, MOST_COLUMNS)) if column not in (ends or ())
    ]
    if named is not None:
        names = [named] if named in (table.header or ()) else named.split(",")
        candidates = [table.column_named(name.strip()) for name in names]
        if {*candidates} & {*(ends or ())}:
            raise InputError(f"{table.name}: time and columns name the same column.")
        if len(candidates) > 1:
            candidates.sort(key=lambda each: all(map(TIME_OF_DAY.fullmatch, table.cells(each))))
            return TimeColumns(candidates, _rest_of_interval(columns, candidates, free))
    elif table.header:
        candidates = _by_headings(columns, free)
    else:
        candidates = _by_cells(columns, free)
    if candidates and (pair := _date_and_time_of_day(columns, candidates[0])):
        candidates = [pair[0], *(column for column in candidates if column not in pair)]
    if len(candidates) != 1:
        listed = ", ".join(map(table.heading, candidates or range(min(columns.width, 8))))
        raise InputError(
            f"{table.name}: cannot tell which of the columns {listed} holds the times. Set "
            f"{spelled('time')} to one, or to several that belong together, as in day,time."
        )
    time = _date_and_time_of_day(columns, candidates[0]) or candidates
    return TimeColumns(time, _rest_of_interval(columns, time, free))


def _by_headings(columns: Columns, free: list[int]) -> list[int]:
    header = columns.table.header or []
    words = [headings.words_of(heading) for heading in header]
    times = [
        column
        for column, heading in enumerate(header)
        if is_time_heading(heading) or (column in free and columns[column].dates)
        if not words[column] & (ENDS | LENGTHS)
    ]
    if not times and columns.width > 3:  # with three columns, `start` and `end` are the nodes
        times = [column for column in free if words[column] & {"start", "begin"}]
    return times or [column for column in free if columns[column].clock]


def _by_cells(columns: Columns, free: list[int]) -> list[int]:
    """The usual layouts are `time u v ...`, `u v time` and KONECT's `u v weight time`."""
    if columns.konect and columns.width > 3:
        return [3]
    if clocks := [column for column in free if columns[column].clock]:
        return clocks[:1] if len(clocks) == 2 and _is_interval(columns, *clocks) else clocks
    if columns.konect:
        raise InputError(f"{columns.table.name} has no times. In KONECT's files they come fourth.")
    if len(free) < columns.width:  # the ends are known
        return [column for column in free if _varies(columns, column)] if len(free) > 1 else free
    if _begins_with_times(columns):
        return [0]
    if _begins_with_ends(columns):
        later = free[2:]
        return [column for column in later if _varies(columns, column)] if later[1:] else later
    return []


def _begins_with_times(columns: Columns) -> bool:
    first = columns[0]
    if first.values is None:
        return False
    if first.fractional or columns[2].values is None or columns.later_ends == Support.STRONG:
        return True
    return _share_more(columns, (1, 2), (0, 1)) and not columns.loops(1, 2)[0]


def _begins_with_ends(columns: Columns) -> bool:
    if columns[0].values is None or columns[2].fractional:
        return True
    is_sorted_by_third = columns[2].rising and not columns[0].rising and len(columns[2].codes) > 5
    return is_sorted_by_third or _share_more(columns, (0, 1), (1, 2))


def _share_more(columns: Columns, pair: tuple[int, int], other: tuple[int, int]) -> bool:
    ours, theirs = columns.shared(*pair), columns.shared(*other)
    return ours >= theirs + CLEARLY_MORE or ours > theirs == 0


def _varies(columns: Columns, column: int) -> bool:
    return columns[column].values is not None and len(columns[column].distinct) > 1


def _is_interval(columns: Columns, first: int, second: int) -> bool:
    starts, ends = (columns.table.cells(column) for column in (first, second))
    is_dated = _date_and_time_of_day(columns, first) is not None
    return not is_dated and all(start <= end for start, end in zip(starts, ends, strict=True))


def _date_and_time_of_day(columns: Columns, column: int) -> list[int] | None:
    """The two neighbouring columns, if this one holds either half of the time."""
    for date, clock in ((column, column + 1), (column - 1, column)):
        if date >= 0 and clock < columns.width and columns[date].dates:
            dates, clocks = (columns.table.cells(each, 20) for each in (date, clock))
            if all(map(TIME_OF_DAY.fullmatch, clocks)) and not any(":" in cell for cell in dates):
                return [date, clock]
    return None


def _rest_of_interval(columns: Columns, time: list[int], free: list[int]) -> list[int]:
    header, later = columns.table.header, [column for column in free if column not in time]
    if header is None:
        return [c for c in later if columns[c].clock and _is_interval(columns, time[0], c)]
    has_start = bool(headings.words_of(header[time[0]]) & STARTS)
    telling = LENGTHS | (ENDS - {"to"} if has_start else set())
    return [column for column in later if headings.words_of(header[column]) & telling]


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
    sure, possible = (known, known) if known else _sure_and_possible(columns, ends, rest)
    if not sure:
        question = partial(_ask, table, possible[0]) if possible else None
        return replace(links, read_times=question), []

    def read_times() -> Times:
        return times_in(table, known or time_columns(columns, None, ends).time, options)

    note = f"times in column {' and '.join(map(table.heading, sure))}"
    links = replace(links, moments=_joined(table, possible), read_times=read_times)
    return links.noting(note), sure


def times_in(table: Table, columns: list[int], options: Options) -> Times:
    cells = _joined(table, columns)
    if (row := pc.index(cells, "").as_py()) >= 0:
        place = table.place(row)
        raise InputError(
            f"{place}: the time is missing. Add it, or set {spelled('temporal', False)}."
        )
    if options.time_format is None and is_number(cells[0].as_py()):
        refuse_dates_without_signs(cells, table.place)
    elif options.time_format != "number":
        return read_dates(cells, table.place, options.time_format)
    times = read_numbers(cells, table.place, options.decimal, table.separator)
    return times._replace(unit=seconds_in(options.time_unit)) if options.time_unit else times


def _sure_and_possible(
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
        f"{spelled('time')} to that column, and else set {spelled('temporal', False)}."
    )
