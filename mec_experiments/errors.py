"""The error for a user's mistake, and the phrases that its messages share."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in a config, file or argument. Commands show it without a traceback."""


class UndefinedError(InputError):
    """A setting that has no meaning on one network. A sweep leaves that network out of it."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Name the nearest valid choice, or list the choices if none is near."""
    names = sorted(choices)
    if near := get_close_matches(word, names, n=1):
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else "It takes none."


def examples(items: Sequence[object], most: int = 5) -> str:
    """Quote the first few items, and count the rest."""
    shown = ", ".join(shortened(repr(item), 60) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, thing: str) -> str:
    """As in "1 link" and "2,000 links"."""
    return f"{number:,} {thing}{'s' * (number != 1)}"


def shortened(text: str, most: int) -> str:
    """At most so many characters. A cut is marked, and falls between words if one is near."""
    if len(text) <= most:
        return text
    whole = text[: most - 1].rpartition(" ")[0].rstrip()
    return f"{whole} …" if len(whole) >= most // 2 else f"{text[: most - 1]}…"


def gist(message: str) -> str:
    """A message's first line, without the numbers and labels that differ between networks."""
    return re.sub(r"'[^']*'|\d[\d.,e+-]*", "", message.partition("\n")[0])
