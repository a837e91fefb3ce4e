"""Lengths of time as people write them: `3600`, `2d`, `50%` of the duration, or `inf`."""

import math
import re
from datetime import timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from mec_experiments.data.contacts import Contacts
from mec_experiments.errors import InputError, spelled

DAY = 86_400.0
SECONDS = {
    "millisecond": 1e-3,
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": DAY,
    "week": 7 * DAY,
    "year": 365.25 * DAY,
}
# `m` is left out, since it may mean minutes or months.
SHORT = {"ms": "millisecond", "s": "second", "sec": "second", "min": "minute", "h": "hour"}
SHORT |= {"hr": "hour", "d": "day", "w": "week", "y": "year"}
ENDLESS = ("inf", "infinite", "endless")
FORMS = "a positive number in the unit of the times, or as in 30min, 12h, 2d, 1w, 50% or inf"
_PERIOD = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)?\s*([a-z]+|%)?")


def _parts(period: float | str) -> tuple[float, str]:
    """The number, and the unit's full name, `%`, or nothing."""
    text = str(period).strip().lower()
    if text in ENDLESS:
        return math.inf, ""
    if text and (found := _PERIOD.fullmatch(text)):
        number, word = float(found[1] or 1), found[2] or ""
        unit = SHORT.get(word) or word.removesuffix("s")
        if number > 0 and (unit in SECONDS or word in ("", "%")):
            return number, unit
    raise ValueError(f"{period!r} must be {FORMS}.")


def _checked_period(period: Any) -> Any:
    """An endless period becomes a word, since JSON has no such number."""
    if isinstance(period, timedelta):
        period = f"{period.total_seconds()!r}s"
    return "inf" if math.isinf(_parts(period)[0]) else period


def seconds_in(unit: str) -> float | None:
    """The length of a unit such as `day` or `5 minutes`, if it is one that we know."""
    try:
        number, name = _parts(unit)
    except ValueError:
        return None
    return number * SECONDS[name] if name in SECONDS else None


def _checked_unit(unit: str) -> str:
    if seconds_in(unit) is None:
        raise ValueError(f"{unit!r} must be a length of time, such as second, 20s or day.")
    return unit


Period = Annotated[float | str, BeforeValidator(_checked_period)]
TimeUnit = Annotated[str, AfterValidator(_checked_unit)]


def length_of(period: float | str, contacts: Contacts, key: str) -> float:
    """A period in the unit of the contacts' times. `key` names it in an error."""
    number, unit = _parts(period)
    if unit == "%":
        # Contacts that all have one time have no duration, and then no length matters.
        return number / 100 * contacts.duration or math.inf
    if not unit:
        return number
    if contacts.unit is None:
        raise InputError(
            f"{spelled(key)} is {period}, but the unit of the times is not known. Set it, as in "
            f"{spelled('time_unit', 'second')}, or give a number in the times' own unit."
        )
    return number * SECONDS[unit] / contacts.unit


def in_words(length: float, unit: float | None) -> str:
    """As in "2.5 days", or "300 units of time" where the unit is not known."""
    if unit is None:
        return f"{length:,.6g} units of time"
    seconds = length * unit
    names = [name for name in SECONDS if name != "week" and SECONDS[name] <= seconds]
    name = names[-1] if names else "millisecond"
    number = f"{seconds / SECONDS[name]:,.3g}"
    return f"{number} {name}{'' if number == '1' else 's'}"
