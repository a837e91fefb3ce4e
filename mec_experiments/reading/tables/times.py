"""A column of times: plain numbers, Unix times or dates. Where pandas would guess, we ask."""

import re
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from pydantic import AfterValidator

from mec_experiments.data.labels import Labels
from mec_experiments.data.periods import DAY
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats
from mec_experiments.reading.tables.numbers import Place, parse_numbers
from mec_experiments.reading.tables.rows import is_number

ORDERS = {"day_first": "%d-%m-%y", "month_first": "%m-%d-%y", "year_first": "%y-%m-%d"}
FORMAT_WORDS = ("number", "one_day", *ORDERS)
TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z|[+-]\d\d:?\d\d)?", re.IGNORECASE)
# Unix times from 1985 to 2096, in seconds and in their thousandths, millionths and billionths.
UNIX_RANGE, UNIX_UNITS = (5e8, 4e9), (1.0, 1e-3, 1e-6, 1e-9)
_IN_ANY_ORDER = r"^(\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d))\b,?(.*)"
# Left to itself, pandas takes 2019-13-06 for the 13th of June, and makes up a missing year.
_YEAR_FIRST = r"\d{4}[-/.](0?[1-9]|1[0-2])([-/.]\d\d?([ T].+)?)?"
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_WITH_MONTH_NAME = rf"(?=.*\b\d{{4}}\b).*({_MONTHS}).*"
_NO_ZONES = f"{_MONTHS}|mon|tue|wed|thu|fri|sat|sun|am|pm|utc|gmt".upper()
_ZONE_NAME = rf"(?<![A-Z])(?!{_NO_ZONES})([A-Z]{{2,5}}\b|[A-Z][a-z]+/[A-Z]\w+)"
_WITHOUT_SIGNS = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Times(NamedTuple):
    """`unit` is one unit's length in seconds, if the cells show it. `kind` says what they are."""

    values: Floats
    unit: float | None
    kind: str


def _checked_format(time_format: str) -> str:
    if time_format not in FORMAT_WORDS and "%" not in time_format:
        raise ValueError(
            f"{time_format!r} must be {', '.join(FORMAT_WORDS)}, or a pattern such as %Y%m%d."
        )
    if re.search("%[aA]", time_format) and not re.search("%[djUVW]", time_format):
        raise ValueError(f"{time_format!r} would put all weekdays on one day. Number the days.")
    return time_format


TimeFormat = Annotated[str, AfterValidator(_checked_format)]


def parse_times(
    cells: Labels,
    place: Place,
    time_format: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
) -> Times:
    """Numbers stay as they are, and dates become seconds since 1970, in UTC."""
    if (row := pc.index(cells, "").as_py()) >= 0:
        raise InputError(f"{place(row)}: the time is missing. Add it, or set temporal to false.")
    if time_format == "number" or (time_format is None and is_number(cells[0].as_py())):
        values = parse_numbers(cells, "time", place, decimal, separator)
        if time_format is None:
            _refuse_dates_without_signs(cells, place)
        if pc.max(pc.binary_length(cells)).as_py() > 15:
            unpadded = pc.replace_substring_regex(cells, r"[.,]0*$|([.,]\d*?)0+$", r"\1")
            _refuse_lost_digits(values, len(unpadded.unique()))
        return of_numbers(values)
    coded = cells.dictionary_encode()
    rows = np.asarray(coded.indices)

    def place_of_distinct(index: int) -> str:
        return place(int(np.argmax(rows == index)))

    seconds, kind = _dates(coded.dictionary.to_pandas(), place_of_distinct, time_format)
    if kind == "times of one day" and time_format != "one_day":
        _refuse_several_days(cells, seconds[rows], place)
    return Times(seconds[rows], 1.0, kind)


def of_numbers(values: Floats) -> Times:
    _refuse_lost_digits(values)
    for unit in UNIX_UNITS:
        if UNIX_RANGE[0] < values.min() * unit and values.max() * unit < UNIX_RANGE[1]:
            return Times(values, unit, "Unix times")
    return Times(values, None, "numbers")


def seconds_since_1970(dates: Any) -> Floats:
    """From a pandas Series of dates. Those without a time zone are taken as UTC."""
    import pandas as pd

    since = pd.to_datetime(dates, utc=True) - pd.Timestamp(0, tz="UTC").as_unit("s")
    seconds = np.asarray(since / pd.Timedelta(seconds=1), dtype=np.float64)
    _refuse_lost_digits(seconds, since.nunique())
    return seconds


def _refuse_dates_without_signs(cells: Labels, place: Place) -> None:
    """As a number, 20190701 would lie 71 days after 20190630."""
    first = cells[0].as_py()
    pattern = _WITHOUT_SIGNS.get(len(first))
    if not pattern or not pc.all(pc.match_substring_regex(cells, r"^(19|20)\d+$")).as_py():
        return
    if not pc.strptime(cells, format=pattern, unit="s", error_is_null=True).null_count:
        raise InputError(
            f"{place(0)}: the time {first} may be a date or a number. Set time_format to "
            f"{pattern} or to number."
        )


def _refuse_lost_digits(values: Floats, distinct: int = 0) -> None:
    """Rounding may merge none of the `distinct` times, and move none by 0.1 % of their span."""
    is_coarse = 0 < np.ptp(values) < 1000 * np.spacing(np.abs(values).max())
    if is_coarse or (distinct and len(np.unique(values)) < distinct):
        raise InputError(
            "Some times differ only near the 16th digit, so subtract the first time from all. Or "
            "set temporal to false (--no-temporal), to leave the times out."
        )


def _refuse_several_days(cells: Labels, seconds: Floats, place: Place) -> None:
    """Past midnight, the clock goes back. If such rows were sorted, it skips the daytime."""
    steps = np.diff(seconds)
    if len(odd := np.flatnonzero((steps < 0) | (steps > DAY / 2))):
        row = int(odd[0]) + 1
        raise InputError(
            f"{place(row)}: {cells[row]} follows {cells[row - 1]}, so the times may start anew "
            "with each day, and need their dates. Add a column of days, and set time to both, as "
            "in day,time. If all are on one day, set time_format to one_day."
        )


def _dates(cells: Any, place: Place, time_format: str | None) -> tuple[Floats, str]:
    """`cells` is a pandas Series of distinct texts."""
    import pandas as pd

    texts, pattern, kind = cells.astype(object), time_format, "dates"
    if time_format is None or time_format in FORMAT_WORDS:
        texts, kind = _year_first(_with_plain_offsets(texts, place), place, time_format)
        pattern = "mixed"
    try:
        dates = pd.to_datetime(texts, format=pattern, utc=True, errors="coerce")
    except ValueError as error:
        raise InputError(f"{place(0)}: the times cannot be read: {error}") from None
    if dates.isna().any():
        index = int(np.argmax(dates.isna()))
        raise InputError(
            f"{place(index)}: the time {cells[index][:50]!r} is no date that we can read. Correct "
            "it, or set time_format to a pattern such as '%d.%m.%Y %H:%M'."
        )
    return seconds_since_1970(dates), kind


def _with_plain_offsets(texts: Any, place: Place) -> Any:
    """A zone's name does not tell its offset: CST is in Chicago, in Havana and in Beijing."""
    # pandas would turn the sign of an offset after GMT or UTC, as POSIX does.
    texts = texts.str.replace(r"(?i)(GMT|UTC) ?(?=[+-]\d)", "", regex=True)
    texts = texts.str.replace(r"(:.*[+-][\d:]+) (\(.*\)|[A-Z]{3,5})$", r"\1", regex=True)
    has_offset = texts.str.contains(r"(?i)(?::\d\d|[ap]m).*(?:[+-]\d|Z$|UTC|GMT)")
    if len(names := texts.str.extract(_ZONE_NAME)[0].dropna()):
        raise InputError(
            f"{place(names.index[0])}: the time zone {names.iloc[0]} needs to be an offset, such "
            "as -05:00. If all times have it, set time_format to a pattern such as "
            f"'%Y-%m-%d %H:%M:%S {names.iloc[0]}'."
        )
    if has_offset.any() and not has_offset.all():
        raise InputError(
            f"{place(has_offset.idxmin())}: this time has no offset from UTC, unlike others. Add "
            "one, or set temporal to false (--no-temporal) to leave the times out."
        )
    return texts


def _year_first(texts: Any, place: Place, order: str | None) -> tuple[Any, str]:
    """The texts in a form that can be read in one way only, and None where there is none."""
    import pandas as pd

    if all(map(TIME_OF_DAY.fullmatch, texts)):
        return "1970-01-01 " + texts, "times of one day"
    if all(re.fullmatch(rf"\d{{1,5}} {TIME_OF_DAY.pattern}", text, re.I) for text in texts):
        days, blank, clocks = (part for _, part in texts.str.partition(" ").items())
        return pd.to_datetime(days.astype(int), unit="D").astype(str) + blank + clocks, "days"
    is_clear = texts.str.fullmatch(f"{_YEAR_FIRST}|{_WITH_MONTH_NAME}", case=False)
    parts = texts.str.extract(_IN_ANY_ORDER).dropna()
    if parts.empty:
        return texts.where(is_clear, None), "dates"
    days = parts[0].str.replace(r"\D", "-", regex=True)
    read = partial(pd.to_datetime, days, errors="coerce")
    readings = {  # with a year of two digits, or else of four
        each: read(format=ORDERS[each]).fillna(read(format=ORDERS[each].replace("y", "Y")))
        for each in ([order] if order in ORDERS else ORDERS)
    }
    most = max(reading.count() for reading in readings.values())
    order, *others = (each for each in readings if readings[each].count() == most)
    for other in others:
        if (differ := readings[order].notna() & (readings[order] != readings[other])).any():
            first, second = (each.removesuffix("_first") for each in (order, other))
            raise InputError(
                f"{place(differ.idxmax())}: in {texts[differ.idxmax()][:40]!r} the {first} or the "
                f"{second} may come first. Set time_format to {order} or {other}."
            )
    rewritten = readings[order].dropna().astype(str) + parts[1]
    return texts.where(is_clear, rewritten), f"dates, {order.replace('_', ' ')}"
