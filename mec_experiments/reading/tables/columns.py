"""What the columns of a table show: which share their ids, and which hold times or layers."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mec_experiments.data.labels import as_labels
from mec_experiments.methods import Floats, Ints
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.table import Table

SAMPLE = 50_000
MOST_COLUMNS = 12
KONECT = re.compile(r"%\s*(asym|sym|bip)\b")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?(\b|T).*|(19|20)\d\d-[01]\d|\d\d?[-./]\d\d?[-./]\d{4}\b.*"
    r"|\d\d?/\d\d?/\d\d\b.*|\d\d?:\d\d(:\d\d)?( ?[ap]m)?"
    rf"|(\d\d?[- ])?{_MONTH}\.?[- ](\d\d?,? )?\d\d(\d\d)?\b.*"
    rf"|(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? (\d\d? )?{_MONTH} .*\d{{4}}.*",
    re.IGNORECASE,
)


class Support(IntEnum):
    """How much the cells speak for a reading of the table."""

    NONE = 0
    SOME = 1
    STRONG = 2


class Column(NamedTuple):
    """A sample of cells. Equal cells have one code in all columns. `values` is None for text."""

    codes: Ints
    distinct: Ints
    values: Floats | None
    dates: bool

    @property
    def fractional(self) -> bool:
        return self.values is not None and bool((self.values != np.floor(self.values)).any())

    @property
    def unique(self) -> bool:
        return len(self.distinct) == len(self.codes)

    @property
    def rising(self) -> bool:
        return self.values is not None and bool((np.diff(self.values) >= 0).all())

    @property
    def counts_rows(self) -> bool:
        return self.values is not None and bool((np.diff(self.values) == 1).all())

    def never_exceeds(self, other: "Column") -> bool:
        if self.values is None or other.values is None:
            return False
        return bool((self.values <= other.values).all())

    @property
    def clock(self) -> bool:
        """Dates, or Unix times in seconds or milliseconds that are no round amounts."""
        if self.values is None:
            return self.dates
        low, high = self.values.min(), self.values.max()
        within = any(5e8 * unit < low < high < 4e9 * unit for unit in (1, 1000))
        return within and len(self.codes) > 2 and bool((self.values % 1e6).any())


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose header is settled. A long one is judged by its first rows and a sample."""

    table: Table

    @property
    def width(self) -> int:
        return len(self.table.columns)

    @property
    def konect(self) -> str | None:
        found = self.table.comments and KONECT.match(self.table.comments[0])
        return found[1] if found else None

    @cached_property
    def _columns(self) -> list[Column]:
        table = self.table
        spread = np.linspace(0, table.length - 1, SAMPLE).astype(np.int64)
        rows = np.union1d(np.arange(min(SAMPLE, table.length)), spread)
        texts = [table.taken(column, rows) for column in range(min(self.width, MOST_COLUMNS))]
        all_codes = np.asarray(pa.concat_arrays(texts).dictionary_encode().indices)
        columns = []
        for codes, text in zip(all_codes.reshape(len(texts), -1), texts, strict=True):
            dates = all(map(DATE.fullmatch, text[:20].tolist()))
            columns.append(Column(codes, np.unique(codes), _numbers(text), dates))
        return columns

    def __getitem__(self, column: int) -> Column:
        if column < MOST_COLUMNS:
            return self._columns[column]
        return Columns(Table("", [self.table.columns[column]], int))[0]

    def shared(self, first: int, second: int) -> float:
        """The share of two columns' distinct cells that stand in both."""
        ours, theirs = self[first].distinct, self[second].distinct
        both = 0
        if max(first, second) < MOST_COLUMNS:  # later columns have codes that do not compare
            both = len(np.intersect1d(ours, theirs, assume_unique=True))
        return both / (len(ours) + len(theirs) - both)

    def loops(self, first: int, second: int) -> tuple[int, float]:
        """The rows with one cell in both columns, and how many chance would give.

        The two ends of a link differ far more often than chance has it.
        """
        ours, theirs = self[first].codes, self[second].codes
        size = int(max(ours.max(), theirs.max())) + 1
        chance = np.bincount(ours, minlength=size) @ np.bincount(theirs, minlength=size) / len(ours)
        return int(np.count_nonzero(ours == theirs)), float(chance)

    def repeats(self, first: int, second: int) -> float:
        """The share of rows that repeat an earlier one in two columns."""
        pairs = self[first].codes.astype(np.int64) << 32 | self[second].codes
        return 1 - len(np.unique(pairs)) / len(pairs)

    @property
    def dated(self) -> bool:
        """Whether the rows begin with a date and a time of day."""
        return self.width > 3 and self[0].dates and self[1].dates

    @cached_property
    def later_ends(self) -> Support:
        """How much speaks for the second and third column as the ends of the links.

        The ends are usually the first two. But those may be a time or a layer with a node, which
        then share few ids, repeat, and are equal as often as chance has it.
        """
        if support := self._later_ends_by_ids():
            return support
        return Support.SOME if self._may_begin_with_times() else Support.NONE

    def _later_ends_by_ids(self) -> Support:
        """Compare the early pair, of the first two columns, with the second and third."""
        first, second, third = self[0], self[1], self[2]
        rows = len(first.codes)
        early_shared, late_shared = self.shared(0, 1), self.shared(1, 2)
        early_loops, _ = self.loops(0, 1)
        late_loops, chance = self.loops(1, 2)
        if self.dated or (first.dates and not second.dates):
            return Support.STRONG
        is_sorted_by_third = third.rising and not first.rising
        if self.konect or late_shared < 0.15 or third.fractional or is_sorted_by_third:
            return Support.NONE
        few_in_first = 3 * len(first.distinct) <= len(np.union1d(second.distinct, third.distinct))
        many_in_third = len(third.distinct) >= max(3, len(second.distinct) / 3)
        looping = late_loops > max(chance / 2, rows / 20)
        repeats = self.repeats(0, 1)
        if few_in_first and many_in_third and repeats >= (0.3 if looping else 0.1):
            return Support.STRONG
        if looping or len(first.distinct) == 1:
            return Support.NONE
        if not early_shared:
            is_few_words = few_in_first and first.values is None
            unlike_nodes = first.rising or first.fractional or is_few_words
            if first.clock or (unlike_nodes and many_in_third):
                return Support.STRONG
            return Support.SOME if late_shared >= 0.25 else Support.NONE
        if not many_in_third or late_loops:
            return Support.NONE
        only_early_pair_loops = early_loops >= 2 and chance >= 3
        if first.rising and only_early_pair_loops:
            return Support.STRONG if repeats >= 0.1 else Support.SOME
        if late_shared >= 0.5 and late_shared > early_shared - 0.1 and rows >= 10:
            if only_early_pair_loops:
                return Support.STRONG
            if late_shared >= early_shared + 0.2 or early_loops >= 2:
                return Support.SOME
        return Support.NONE

    def _may_begin_with_times(self) -> bool:
        """Whether a sorted first column may be times that merely look like ids.

        The third column must pass for nodes, and something must speak against the first.
        """
        times, ones, others = (self[column].values for column in range(3))
        if self.konect or times is None or ones is None or others is None or len(times) < 4:
            return False
        if not self[0].rising or self[2].rising or self[2].fractional or (ones == others).any():
            return False
        steps = [
            np.gcd.reduce(np.diff(values.clip(-1e15, 1e15)).astype(np.int64))
            for values in (times, ones)
        ]
        ticks = steps[0] > steps[1] > 0 and len(self[0].distinct) > 3
        low, high = sorted((ones.max(), others.max()))
        alike = low >= 0.6 * high and 3 * len(self[2].distinct) >= len(self[1].distinct)
        # Contacts recur, and are often saved with the lower id first.
        ordered = len(times) >= 8 and (ones < others).all() and self.shared(1, 2) > 0
        recurring = ordered and self.repeats(1, 2) >= 0.1
        if not (alike or recurring or (ticks and low >= 0.3 * high)):
            return False
        if ticks or times.max() > 1.5 * high:
            return True
        if (times < ones).all() or (times > ones).all():
            return False  # an edge list that puts the lower or the higher id first
        return bool(
            ordered
            or (len(times) >= 30 and self.shared(1, 2) >= 0.15)
            or (self.loops(0, 1)[0] and self.repeats(1, 2))
        )

    @cached_property
    def named_ends(self) -> tuple[int, int] | None:
        """The ends by their headings. `start` and `end` may also be when a link held."""
        header = self.table.header or []
        named = headings.named_ends(header)
        # BioGRID names each end in several ways.
        pairs = sorted(self.paired, key=lambda pair: "symbol" not in header[pair[0]].lower())
        if named and self.width > 3:
            start, end = self[named[0]], self[named[1]]
            ordered = start.never_exceeds(end)
            apart = not self.shared(*named) and bool(pairs)
            spans = (ordered or apart) and headings.plain(header[named[0]]) in ("start", "from")
            others = [pair for pair in self.sharing if not {*pair} & {*named}]
            if (start.clock and end.clock) or (spans and (pairs or min(named) > 1) and others):
                return next(iter(pairs or others), None)
        return named or (pairs[0] if pairs else self._ends_by_role())

    @property
    def paired(self) -> list[tuple[int, int]]:
        """Neighbouring columns such as `node1, node2`, unless they describe the ends."""
        header = self.table.header or []
        pairs = [(i, i + 1) for i in range(len(header) - 1) if headings.paired(*header[i : i + 2])]
        return [pair for pair in pairs if not self._describes_ends(pair)]

    def _describes_ends(self, pair: tuple[int, int]) -> bool:
        """Whether two columns follow from two others, as `grade1, grade2` from `pupil, friend`.

        Such columns are equal about as often as chance has it, or more. The ends of a link differ.
        """
        if self.width < 4 or not self.table.length or max(pair) >= MOST_COLUMNS:
            return False
        loops, chance = self.loops(*pair)
        if loops < max(2, chance / 2):
            return False
        return any(
            self._follows_from(pair[0], ends[0]) and self._follows_from(pair[1], ends[1])
            for ends in self.sharing
            if not {*ends} & {*pair} and self.shared(*ends) >= 0.25 and self.loops(*ends)[0] < loops
        )

    def _follows_from(self, column: int, key: int) -> bool:
        """Whether keys repeat, each always beside the same cell, and several share that cell."""
        keys, cells = self[key], self[column]
        combined = np.unique(keys.codes.astype(np.int64) << 32 | cells.codes)
        return not keys.unique and len(combined) == len(keys.distinct) > len(cells.distinct)

    def _ends_by_role(self) -> tuple[int, int] | None:
        """The one pair of roles that can hold nodes, unless another pair of columns shares ids."""
        header = self.table.header or []
        pairs = []
        for pair in headings.ends_by_role(header):
            start, end = self[pair[0]], self[pair[1]]
            if any(column.clock or column.fractional for column in (start, end)):
                continue
            bounds = headings.words_of(header[pair[0]]) & {"start", "from", "pre", "departure"}
            if bounds and start.never_exceeds(end):
                continue  # a span, as from `start_age` to `end_age`
            others = {
                column
                for column in self.free
                if column not in pair and not headings.is_time(header[column])
            }
            others -= {*headings.find(header, ["start"]), *headings.find(header, ["end"])}
            if not any(others.issuperset(rival) for rival in self.sharing):
                pairs.append(pair)
        return pairs[0] if len(pairs) == 1 else None

    @cached_property
    def free(self) -> list[int]:
        """The columns whose headings leave open that they hold nodes."""
        known = {*headings.OTHERS, *headings.WEIGHTS}
        header = self.table.header
        return [
            column
            for column in range(self.width)
            if not header or headings.plain(header[column]) not in known
        ]

    @cached_property
    def sharing(self) -> list[tuple[int, int]]:
        """The pairs of free columns that share ids, with the most alike first."""
        possible = [
            column for column in self.free if column < MOST_COLUMNS and not self[column].clock
        ]
        pairs = [pair for pair in combinations(possible, 2) if self.shared(*pair)]
        return sorted(pairs, key=lambda pair: -self.shared(*pair))


def _numbers(text: Any) -> Floats | None:
    try:
        values = np.asarray(as_labels(text).cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    return values if (np.abs(values) < 1e300).all() else None
