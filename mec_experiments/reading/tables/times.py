"""A column of times: plain numbers, Unix times or dates."""

import re
import warnings
from typing import Annotated, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from pydantic import AfterValidator

from mec_experiments.errors import InputError
from mec_experiments.methods import Floats
from mec_experiments.networks.labels import Labels
from mec_experiments.reading.tables.numbers import Place, parse_numbers
from mec_experiments.reading.tables.rows import is_number

FORMAT_WORDS = ("number", "day_first", "month_first")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z|[+-]\d\d:?\d\d)?", re.IGNORECASE)
# Unix times from 1985 to 2096, in seconds and in their thousandths, millionths and billionths.
UNIX_RANGE, UNIX_UNITS = (5e8, 4e9), (1.0, 1e-3, 1e-6, 1e-9)
_YEAR_LAST = r"^(\d\d?)[-./](\d\d?)[-./](\d{4}|\d\d)\b,?"
_YEAR_FIRST = r"\d{4}[-/.]\d\d?([-/.]\d\d?([ T].*)?)?"
_WITH_MONTH_NAME = r"(?i)(?=.*\b\d{4}\b).*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*"
_NAMED_OFFSET = r"(?i)(?:GMT|UTC) ?([+-][\d:]+)(?: \(.*\))?$"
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
        raise InputError(f"{place(row)}: the time is missing.")
    if time_format == "number" or (time_format is None and is_number(cells[0].as_py())):
        values = parse_numbers(cells, "time", place, decimal, separator)
        if time_format is None:
            _refuse_dates_without_signs(cells, place)
        _refuse_lost_digits(cells, values, place)
        return of_numbers(values)
    coded = cells.dictionary_encode()
    rows = np.asarray(coded.indices)

    def place_of_distinct(index: int) -> str:
        return place(int(np.argmax(rows == index)))

    seconds, kind = _dates(coded.dictionary.to_pandas(), place_of_distinct, time_format)
    return Times(seconds[rows], 1.0, kind)


def of_numbers(values: Floats) -> Times:
    for unit in UNIX_UNITS:
        if UNIX_RANGE[0] < values.min() * unit and values.max() * unit < UNIX_RANGE[1]:
            return Times(values, unit, "Unix times")
    return Times(values, None, "numbers")


def seconds_since_1970(dates: Any) -> Floats:
    """From a pandas Series of dates. Those without a time zone are taken as UTC."""
    import pandas as pd

    since = pd.to_datetime(dates, utc=True) - pd.Timestamp(0, tz="UTC").as_unit("s")
    return np.asarray(since / pd.Timedelta(seconds=1), dtype=np.float64)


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


def _refuse_lost_digits(cells: Labels, values: Floats, place: Place) -> None:
    """Contacts would become simultaneous, and so break a chain."""
    if np.abs(values).max() >= 2**53 and len(np.unique(values)) < len(cells.unique()):
        raise InputError(
            f"{place(int(np.argmax(np.abs(values))))}: some times differ only after the 16th "
            "digit. Subtract the first time from all."
        )


def _dates(cells: Any, place: Place, time_format: str | None) -> tuple[Floats, str]:
    """`cells` is a pandas Series of distinct texts."""
    import pandas as pd

    texts, pattern, kind = cells.astype(object), time_format, "dates"
    if time_format is None or time_format in FORMAT_WORDS:
        # pandas would turn the sign of an offset after GMT or UTC, as POSIX does.
        texts = texts.str.replace(_NAMED_OFFSET, r"\1", regex=True)
        texts, kind = _year_first(texts, place, time_format)
        pattern = "ISO8601"
    try:
        with warnings.catch_warnings(action="ignore"):
            dates = pd.to_datetime(texts, format=pattern, utc=True, errors="coerce")
            if pattern == "ISO8601" and dates.isna().any():
                dates = pd.to_datetime(texts, format="mixed", utc=True, errors="coerce")
    except ValueError as error:
        raise InputError(f"{place(0)}: the times cannot be read: {error}") from None
    if dates.isna().any():
        index = int(np.argmax(dates.isna()))
        raise InputError(
            f"{place(index)}: the time {cells[index][:40]!r} is no date that we can read. Correct "
            "it, or set time_format to a pattern such as '%d.%m.%Y %H:%M'."
        )
    return seconds_since_1970(dates), kind


def _year_first(texts: Any, place: Place, order: str | None) -> tuple[Any, str]:
    """The texts in a form that can be read in one way only, and None where there is none."""
    if all(map(TIME_OF_DAY.fullmatch, texts)):
        return "1970-01-01 " + texts, "times of one day"
    parts = texts.str.extract(_YEAR_LAST).dropna()
    if parts.empty:
        is_clear = texts.str.fullmatch(_WITH_MONTH_NAME) | _begins_with_date(texts)
        return texts.where(is_clear, None), "dates"
    order = order or _order_of(parts, texts, place)

    def rewritten(found: re.Match[str]) -> str:
        day, month = found.group(1, 2) if order == "day_first" else found.group(2, 1)
        century = "" if len(found[3]) == 4 else "20" if found[3] < "69" else "19"
        return f"{century}{found[3]}-{month:0>2}-{day:0>2}"

    texts = texts.str.replace(_YEAR_LAST, rewritten, regex=True)
    return texts.where(_begins_with_date(texts), None), f"dates, {order.replace('_', ' ')}"


def _begins_with_date(texts: Any) -> Any:
    """pandas would take 2019-13-06 for the 13th of June."""
    months = texts.str.extract(r"^\d{4}[-/.](\d\d?)")[0].astype(float)
    return texts.str.fullmatch(_YEAR_FIRST) & (months <= 12)


def _order_of(parts: Any, texts: Any, place: Place) -> str:
    """Only a number above 12 tells the day from the month."""
    first, second = parts[0].astype(int), parts[1].astype(int)
    index = int((first != second).idxmax())
    if (parts[2].str.len() == 2).any():
        raise InputError(
            f"{place(index)}: in {texts[index][:40]!r} the year may come first or last. Set "
            "time_format to day_first, month_first, or a pattern such as %y-%m-%d."
        )
    if (first > 12).any() != (second > 12).any() or (first == second).all():
        return "month_first" if (second > 12).any() else "day_first"
    raise InputError(
        f"{place(index)}: in {texts[index][:40]!r} the day or the month may come first. Set "
        "time_format to day_first or month_first."
    )
