"""The error for a user's mistake, and the phrases that its messages share.

A message that names an option calls `spelled`, which writes it as this user would type it:

    spelled("temporal", False)    in a function   temporal=False
                                  in mec-rank     --no-temporal
                                  in a sweep      networks.file.temporal=false

`mec-rank` and sweeps each put their own `spelling` in force while they run.
"""

import json
import re
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Any, NamedTuple

# What one entry of each config group is called.
ENTRY_NOUNS = {
    "centralities": "centrality",
    "tasks": "task",
    "flows": "flow",
    "detectors": "detector",
}
# A process takes a list where a task takes one value.
LIST_KEYS = {"probability": "probabilities", "threshold": "thresholds"}


class InputError(ValueError):
    """A mistake in a config, file or argument. Commands show it without a traceback."""


class UndefinedError(InputError):
    """A setting that has no meaning on one network. A sweep leaves that network out of it."""


class Option(NamedTuple):
    """A key as the functions call it, with a value or `...`, and perhaps the entry that has it."""

    key: str
    value: Any
    entry: str


Spelling = Callable[[Option], str]


def as_keyword(option: Option) -> str:
    """The spelling of the functions, as in `temporal=False`."""
    key, value, entry = option
    group, _, name = entry.partition(".")
    if not key:
        return f"the {ENTRY_NOUNS[group]} {name}" if group in ENTRY_NOUNS else entry
    if value is ...:
        return key
    is_constant = value is None or isinstance(value, bool)
    text = repr(value) if is_constant else json.dumps(value, ensure_ascii=False)
    if group in ("flows", "detectors"):
        return f'{ENTRY_NOUNS[group]}={{"like": "{name}", "{key}": {text}}}'
    return f"{key}={text}"


def as_override(option: Option, keys_by_entry: Mapping[str, Collection[str]] | None = None) -> str:
    """The spelling of a sweep. A key without an entry goes to the first entry that has it."""
    key, value, entry = option
    if not entry:
        forms = key, LIST_KEYS.get(key)
        for candidate, keys in (keys_by_entry or {}).items():
            if form := next((form for form in forms if form in keys), None):
                value = value if form == key or value is ... else [value]
                key, entry = form, candidate
                break
    place = ".".join(filter(None, (entry, key)))
    return place if value is ... else assignment(place, value)


def assignment(key: str, value: Any) -> str:
    """`key=value` as one word of a shell, which both Hydra and YAML read back as that value."""

    def written(item: Any) -> str:
        if isinstance(item, list | tuple):
            return f"[{','.join(map(written, item))}]"
        is_plain = isinstance(item, str) and re.fullmatch(r"[\w.]+", item, re.ASCII)
        return item if is_plain else json.dumps(item, ensure_ascii=False)

    word = f"{key}={written(value)}"
    return shlex.quote(word) if '"' in word else word


_SPELLING: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)


@contextmanager
def spelling(spell: Spelling) -> Iterator[None]:
    """Within the block, messages name options in this way."""
    token = _SPELLING.set(spell)
    try:
        yield
    finally:
        _SPELLING.reset(token)


def respelled(change: Callable[[Option], Option | str]) -> AbstractContextManager[None]:
    """Within the block, messages name another option in place of each, or give other words."""
    outer = _SPELLING.get()
    return spelling(lambda option: outer(x) if isinstance(x := change(option), Option) else x)


def spelled(key: str = "", value: Any = ..., *, entry: str = "") -> str:
    """An option, and perhaps a value for it, as the user would type them.

    `entry` is a place in the config, such as `flows.memory`. Without a key, that itself is named.
    """
    return _SPELLING.get()(Option(key, value, entry))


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


def listed(names: Sequence[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    return f" {last} ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def counted(number: int, thing: str) -> str:
    """As in "1 link" and "2,000 links"."""
    return f"1 {thing}" if number == 1 else f"{number:,} {thing}s"


def shortened(text: str, most: int) -> str:
    """At most so many characters. A cut is marked, and falls between words if one is near."""
    if len(text) <= most:
        return text
    whole = text[: most - 1].rpartition(" ")[0].rstrip()
    return f"{whole} …" if len(whole) >= most // 2 else f"{text[: most - 1]}…"


def abridged(text: str, *, lines: int = 60, width: int = 1000) -> str:
    """A message or traceback of any size, cut down to its first and last lines, and those cut too.

    The result can be stored as UTF-8, which a text with the name of an undecodable file cannot.
    """
    kept = text.splitlines()
    if len(kept) > lines:
        half = lines // 2
        kept = [
            *kept[:half],
            f"… {counted(len(kept) - 2 * half, 'line')} left out …",
            *kept[-half:],
        ]
    if not kept:
        return ""
    is_long = sum(min(len(line), width) for line in kept) > 8 * width
    later_width = width // 5 if is_long else width
    later_lines = (shortened(line, later_width) for line in kept[1:])
    short = "\n".join([shortened(kept[0], width), *later_lines])
    return short.encode(errors="backslashreplace").decode()


def headline_of(error: BaseException) -> str:
    """An error's type and the first line of its message, even if it cannot give one."""
    try:
        message = str(error).strip().partition("\n")[0]
    except Exception:
        message = ""
    return f"{type(error).__name__}: {message}" if message else type(error).__name__


def summary_line(message: str) -> str:
    """A message's first line, without the numbers and labels that differ between networks."""
    return re.sub(r"'[^']*'|\d[\d.,e+-]*", "", message.partition("\n")[0])
