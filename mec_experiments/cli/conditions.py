"""Which nodes or links meet `--only`. A column that people typed spells a value in several ways."""

import logging
import re
import unicodedata
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from mec_experiments.errors import InputError, examples, suggestion
from mec_experiments.methods import Bools
from mec_experiments.reading.item_lists import NO, YES
from mec_experiments.reading.item_names import folded
from mec_experiments.reading.item_tables import ItemTable

QUOTES = "\"'\u2018\u2019\u201c\u201d "
log = logging.getLogger(__name__)


class Condition(NamedTuple):
    """`COLUMN=A,B`. With `==` it `is_exact`: only case is ignored, and no near match is queried."""

    heading: str
    values: list[str]
    is_exact: bool

    @classmethod
    def of(cls, text: str, flag: str = "--only") -> "Condition":
        if not (found := re.fullmatch("([^=]+)(==?)(.+)", text)):
            raise InputError(f"{flag} {text}: write COLUMN=VALUE, or COLUMN=A,B for several.")
        return cls(found[1].strip(), [*map(str.strip, found[3].split(","))], found[2] == "==")

    def in_words(self) -> str:
        return f"whose {self.heading} is {' or '.join(self.values)}"


def meeting(table: ItemTable, conditions: list[str]) -> Bools:
    """The items that meet every condition."""
    meets_all = np.logical_and.reduce([having(table, Condition.of(text)) for text in conditions])
    if not meets_all.any():
        raise InputError(
            f"{table.table.name}: no row meets every --only. To allow one value or another, write "
            "COLUMN=A,B."
        )
    if len(table.without_row()):
        log.warning("Those without a row do not meet --only, so none of them qualifies.")
    return np.asarray(meets_all)


def having(table: ItemTable, condition: Condition, flag: str = "--only") -> Bools:
    """The items with one of the values in one of their rows."""
    name, (heading, values, is_exact) = table.table.name, condition
    cells = table.cells(table.table.column_named(heading))
    plain = folded if is_exact else _plain
    spellings, wanted = {cell: plain(cell) for cell in cells}, {*map(plain, values)}
    for value in values:
        if plain(value) not in spellings.values():
            near = suggestion(value, sorted({*cells} - {""})[:50])
            raise InputError(f"{name}: no row has the {heading} {value!r}. {near}")
    matches = np.array([spellings[cell] in wanted for cell in cells])
    if not is_exact:
        exact = f"{flag} {heading}=={','.join(values)}"
        others = [cell for cell in spellings if spellings[cell] not in wanted]
        if alike := [cell for cell in others if any(_may_mean(cell, each) for each in wanted)]:
            raise InputError(
                f"{name}: the {heading} {examples(alike)} may mean the same. If so, add it to "
                f"{flag} or correct the table. If not, write {exact}."
            )
        if len(both := np.intersect1d(table.items[matches], table.items[~matches])):
            raise InputError(
                f"{name}: rows disagree on the {heading} of {table.quoted(both)}. Correct them, or "
                f"write {exact} if one row that fits is enough."
            )
    return np.isin(np.arange(table.count), table.items[matches])


def _plain(text: str) -> str:
    """Without what never changes a value: case, quotes, a final stop, or the way words are joined.

    Signs stay, since A+ is not A-, and C is not C#.
    """
    text = folded(unicodedata.normalize("NFKC", text))
    text = re.sub(r"[\u200b-\u200f\ufeff]", "", text)  # characters without a width
    text = text.lstrip(QUOTES).rstrip(QUOTES + ".,;:!") or text
    text = re.sub(r"(?<=[^\W\d])[-_\u2010-\u2014](?=[^\W\d])|\s+", " ", text)
    return re.sub(r"^(\d+)\.0+$", r"\1", text)  # pandas writes 7 as 7.0 beside an empty cell


def _may_mean(cell: str, value: str) -> bool:
    """Whether a cell has the value among others, with a remark, or in another spelling."""
    other = _plain(cell)
    if value in map(_plain, re.split(r"[;,/|&(?*]| and ", other)):
        return True
    if other and ({other, value} <= YES or {other, value} <= NO):
        return True
    if _run_together(other) == _run_together(value):
        return True
    words, wanted = other.split(), value.split()
    return len(words) == len(wanted) and all(map(_may_be_one_word, words, wanted))


def _run_together(text: str) -> str:
    """Without accents, leading zeros, and what stands between letters or before a number."""
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    return re.sub(r"(?<=[^\W\d])[ .'_-]+(?=\w)|(?<![\d.,])0+(?=\d)", "", text)


def _may_be_one_word(one: str, other: str) -> bool:
    """The same, but for a slip or a plural. Short words and numbers differ on purpose."""
    if one == other:
        return True
    if max(len(one), len(other)) < 4 or not (one + other).isalpha():
        return False
    return abs(len(one) - len(other)) < 2 and SequenceMatcher(None, one, other).ratio() >= 0.8
