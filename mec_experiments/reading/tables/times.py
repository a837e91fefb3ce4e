"""A column of times: plain numbers, Unix times or dates. Where pandas would guess, we ask."""

import re
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pydantic import AfterValidator

from mec_experiments.data.labels import Labels, as_labels
from mec_experiments.data.periods import DAY
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Bools, Floats
from mec_experiments.reading.tables.numbers import Place, parse_numbers

ORDERS = {"day_first": "%d-%m-%y", "month_first": "%m-%d-%y", "year_first": "%y-%m-%d"}
FORMAT_WORDS = ("number", "one_day", *ORDERS)
TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z|[+-]\d\d:?\d\d)?", re.IGNORECASE)
# Unix times from 1985 to 2096, in seconds and in their thousandths, millionths and billionths.
UNIX_RANGE, UNIX_UNITS = (5e8, 4e9), (1.0, 1e-3, 1e-6, 1e-9)
_DAY_IN_ANY_ORDER = r"^(?P<day>\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d))\b,?(?P<clock>.*)"
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# Left to itself, pandas takes 2019-13-06 for the 13th of June, and makes up a missing year.
_YEAR_FIRST = r"^\d{4}[-/.](0?[1-9]|1[0-2])([-/.]\d\d?([ T].+)?)?$"
_MONTH_NAME_AND_YEAR = rf"({_MONTHS}).*\b\d{{4}}\b|\b\d{{4}}\b.*({_MONTHS})"
_NO_ZONES = f"{_MONTHS}|mon|tue|wed|thu|fri|sat|sun|am|pm|utc|gmt".upper()
_ZONE_NAME = re.compile(rf"(?<![A-Z])(?!{_NO_ZONES})([A-Z]{{2,5}}\b|[A-Z][a-z]+/[A-Z]\w+)")
_WITHOUT_SIGNS = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Times(NamedTuple):
    """`unit` is one unit's length in seconds, if it is known."""

    values: Floats
    unit: float | None


def _checked_format(time_format: str) -> str:
    if time_format not in FORMAT_WORDS and "%" not in time_format:
        raise ValueError(
            f"{time_format!r} must be {', '.join(FORMAT_WORDS)}, or a pattern such as %Y%m%d."
        )
    if re.search("%[aA]", time_format) and not re.search("%[djUVW]", time_format):
        raise ValueError(f"{time_format!r} would put all weekdays on one day. Number the days.")
    return time_format


TimeFormat = Annotated[str, AfterValidator(_checked_format)]


def read_numbers(cells: Labels, place: Place, decimal: str | None, separator: str | None) -> Times:
    """Numbers stay as they are. Their unit is known only if they are Unix times."""
    values = parse_numbers(cells, "time", place, decimal, separator)
    distinct = 0
    if pc.max(pc.binary_length(cells)).as_py() > 15:
        unpadded = pc.replace_substring_regex(cells, r"[.,]0*$|([.,]\d*?)0+$", r"\1")
        distinct = len(unpadded.unique())
    _refuse_lost_digits(values, distinct)
    for unit in UNIX_UNITS:
        if UNIX_RANGE[0] < values.min() * unit and values.max() * unit < UNIX_RANGE[1]:
            return Times(values, unit)
    return Times(values, None)


def read_dates(cells: Labels, place: Place, time_format: str | None) -> Times:
    """Dates become seconds since 1970, in UTC. Each distinct one is parsed once."""
    import pandas as pd

    coded = cells.dictionary_encode()
    texts, rows = coded.dictionary, np.asarray(coded.indices)

    def place_of_text(index: int) -> str:
        return place(int(np.argmax(rows == index)))

    pattern, is_one_day = time_format, False
    if time_format is None or time_format in FORMAT_WORDS:
        texts, pattern = _with_plain_offsets(texts, place_of_text), "mixed"
        is_one_day = bool(_match(texts, f"^{TIME_OF_DAY.pattern}$").all())
        if is_one_day:
            texts = pc.binary_replace_slice(texts, 0, 0, "1970-01-01 ")
        texts = _year_first(texts, place_of_text, time_format)
    try:
        dates = pd.to_datetime(texts.to_pandas(), format=pattern, utc=True, errors="coerce")
    except ValueError as error:
        raise InputError(f"{place(0)}: the times cannot be read: {error}") from None
    if dates.isna().any():
        row = int(np.argmax(dates.isna().to_numpy()[rows]))
        raise InputError(
            f"{place(row)}: the time {cells[row].as_py()[:50]!r} is no date that we can read. "
            f"Correct it, or set {spelled('time_format')} to a pattern such as '%d.%m.%Y %H:%M'."
        )
    seconds = seconds_since_1970(dates)[rows]
    if is_one_day and time_format != "one_day":
        _refuse_several_days(cells, seconds, place)
    return Times(seconds, 1.0)


def seconds_since_1970(dates: Any) -> Floats:
    """From a pandas Series of dates. Those without a time zone are taken as UTC."""
    import pandas as pd

    since = pd.to_datetime(dates, utc=True) - pd.Timestamp(0, tz="UTC").as_unit("s")
    seconds = np.asarray(since / pd.Timedelta(seconds=1), dtype=np.float64)
    _refuse_lost_digits(seconds, since.nunique())
    return seconds


def refuse_dates_without_signs(cells: Labels, place: Place) -> None:
    """As a number, 20190701 would lie 71 days after 20190630."""
    first = cells[0].as_py()
    pattern = _WITHOUT_SIGNS.get(len(first))
    if not pattern or not pc.all(pc.match_substring_regex(cells, r"^(19|20)\d+$")).as_py():
        return
    if not pc.strptime(cells, format=pattern, unit="s", error_is_null=True).null_count:
        raise InputError(
            f"{place(0)}: the time {first} may be a date or a number. Set "
            f"{spelled('time_format', pattern)} or {spelled('time_format', 'number')}."
        )


def _refuse_lost_digits(values: Floats, distinct: int) -> None:
    """Rounding may merge none of the `distinct` times, and move none by 0.1 % of their span."""
    is_coarse = 0 < np.ptp(values) < 1000 * np.spacing(np.abs(values).max())
    if is_coarse or (distinct and len(np.unique(values)) < distinct):
        raise InputError(
            "Some times differ only near the 16th digit, so subtract the first time from all. Or "
            f"set {spelled('temporal', False)} to leave the times out."
        )


def _refuse_several_days(cells: Labels, seconds: Floats, place: Place) -> None:
    """Past midnight, the clock goes back. If such rows were sorted, it skips the daytime."""
    steps = np.diff(seconds)
    if len(odd := np.flatnonzero((steps < 0) | (steps > DAY / 2))):
        row = int(odd[0]) + 1
        raise InputError(
            f"{place(row)}: {cells[row]} follows {cells[row - 1]}, so the times may start anew "
            "with each day, and need their dates. Add a column of days, and name both, as in "
            f"{spelled('time', 'day,time')}. If all are on one day, set "
            f"{spelled('time_format', 'one_day')}."
        )


def _match(texts: Labels, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(texts, pattern, ignore_case=True))


def _with_plain_offsets(texts: Labels, place: Place) -> Labels:
    """A zone's name does not tell its offset: CST is in Chicago, in Havana and in Beijing."""
    if _match(texts, "[a-z][a-z]").any():
        # pandas would turn the sign of an offset after GMT or UTC, as POSIX does.
        texts = pc.replace_substring_regex(texts, r"(?i)(?:GMT|UTC) ?([+-]\d)", r"\1")
        texts = pc.replace_substring_regex(texts, r"(:.*[+-][\d:]+) (\(.*\)|[A-Z]{3,5})$", r"\1")
        for index, zone in enumerate(map(_ZONE_NAME.search, texts.to_pylist())):
            if zone:
                raise InputError(
                    f"{place(index)}: the time zone {zone[0]} needs to be an offset, such as "
                    f"-05:00. If all times have it, set {spelled('time_format')} to a pattern such "
                    f"as '%Y-%m-%d %H:%M:%S {zone[0]}'."
                )
    has_offset = _match(texts, r"(:\d\d|[ap]m).*([+-]\d|Z$|UTC|GMT)")
    if has_offset.any() and not has_offset.all():
        raise InputError(
            f"{place(int(has_offset.argmin()))}: this time has no offset from UTC, unlike others. "
            f"Add one, or set {spelled('temporal', False)} to leave the times out."
        )
    return texts


def _year_first(texts: Labels, place: Place, order: str | None) -> Labels:
    """The texts in a form that can be read in one way only, and null where there is none."""
    is_clear = _match(texts, f"{_YEAR_FIRST}|{_MONTH_NAME_AND_YEAR}")
    if is_clear.all():
        return texts
    if _match(texts, rf"^\d{{1,5}} {TIME_OF_DAY.pattern}$").all():  # the days are counted
        counts, clocks = pc.extract_regex(texts, r"(?P<day>\d+)(?P<clock>.*)").flatten()
        days = counts.cast(pa.int32()).cast(pa.date32())
    else:
        typed, clocks = pc.extract_regex(texts, _DAY_IN_ANY_ORDER).flatten()
        days = _days_in_one_order(typed, place, order)
    nothing = pa.scalar("", pa.large_string())
    return pc.if_else(
        is_clear, texts, pc.binary_join_element_wise(as_labels(days), clocks, nothing)
    )


def _days_in_one_order(typed: Labels, place: Place, given: str | None) -> Any:
    """In the order of day, month and year that gives the most dates. If two do, the user says."""
    import pandas as pd

    coded = typed.dictionary_encode()
    days = pc.replace_substring_regex(coded.dictionary, r"\D", "-").to_pandas()
    read = partial(pd.to_datetime, days, errors="coerce")
    readings = {  # with a year of two digits, or else of four
        order: read(format=ORDERS[order]).fillna(read(format=ORDERS[order].replace("y", "Y")))
        for order in ([given] if given in ORDERS else ORDERS)
    }
    most = max(reading.count() for reading in readings.values())
    order, *others = (each for each in readings if readings[each].count() == most)
    for other in others:
        if (differ := readings[order].notna() & (readings[order] != readings[other])).any():
            day = coded.dictionary[int(differ.idxmax())].as_py()
            first, second = (each.removesuffix("_first") for each in (order, other))
            raise InputError(
                f"{place(pc.index(typed, day).as_py())}: in {day!r} the {first} or the {second} "
                f"may come first. Set {spelled('time_format', order)} or "
                f"{spelled('time_format', other)}."
            )
    return pa.array(readings[order]).cast(pa.date32()).take(coded.indices)
