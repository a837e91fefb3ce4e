"""Cut text into rows and cells, and work out which sign separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from mec_experiments.errors import InputError
from mec_experiments.reading.tables.headings import named_ends

SPACES = " "  # as a separator: any run of spaces and tabs
SEPARATORS = ("\t", ";", ",", "|")
SAMPLE_ROWS = 200
NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
BLANKS = " \t\r\xa0"
TRUE = ("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai")
FALSE = ("false", "f", "no", "n", "0", "0.0", "falsch", "faux")
COMMENT = re.compile(r"[ \t]*([#%]+(?![^\s#%])|//[ \t])")
# These begin a comment among numbers, and may begin a label, such as a hashtag, among words.
COMMENT_SIGNS = ("#", "%")
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_ATTRIBUTES = re.compile(r"(?<= )\{'.*\}(?=\s*$)")  # networkx ends a row with these


class Row(NamedTuple):
    """A line's number, where it begins in the text, and its cells without empty ones at the end."""

    line: int
    start: int
    cells: list[str]


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with either decimal sign."""
    return NUMBER.fullmatch(cell) is not None


def shape_of(cell: str) -> str:
    """The cell with each number as 0, so that `n1` and `n25` look alike."""
    return re.sub(r"\d+", "0", cell)


def split_words(text: str) -> list[str]:
    """The words between blanks and commas. What stands in double quotes is one word."""
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def scan(text: str, separator: str, name: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that are neither empty nor comments. Only quotes keep the blanks around a cell."""
    lines = io.StringIO(text, newline="\n")
    number, start = first_line, 0
    for line in lines:
        try:
            cells = [] if COMMENT.match(line) else _cells(line, lines, separator)
        except csv.Error as error:
            cause = "a quote is not closed" if '"' in line else f"no row of a table ({error})"
            raise InputError(f"{name}, line {number}: {cause}.") from None
        typed = text[start : lines.tell()]
        has_quotes = '"' in typed
        cells = [
            cell if has_quotes and _quoted(cell) in typed else cell.strip(BLANKS) for cell in cells
        ]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, start, cells)
        number += typed.count("\n")
        start += len(typed)


def _cells(line: str, later_lines: Iterator[str], separator: str) -> list[str]:
    """A row goes on in later lines only if a quote is open, and must then close it properly."""
    if separator == SPACES:
        line = _ATTRIBUTES.sub(lambda braces: _quoted(braces[0]), line.replace("\t", " "))
    is_open = line.count('"') % 2 == 1
    lines = chain([line], later_lines) if is_open else [line]
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=is_open))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def sample(text: str, separator: str) -> list[Row]:
    """The first rows, up to any that cannot be read with this separator."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(scan(text, separator, ""), SAMPLE_ROWS))
    return rows


def usual_width(rows: list[Row]) -> int:
    """The most common number of cells, and of equally common ones the larger."""
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def choose_separator(text: str) -> str:
    """The sign under which a header appears, or else the one that splits most rows."""
    samples = {separator: sample(text, separator) for separator in (*SEPARATORS, SPACES)}
    for separator, rows in samples.items():
        # The last row tells a header from a title that happens to hold "from" and "to".
        split = rows and len(rows[-1].cells) > 1
        if split and separator == SPACES and not re.search(r"[\t;,|]", " ".join(rows[0].cells)):
            if named_ends(rows[0].cells) and len(rows[0].cells) == usual_width(rows):
                return separator
        elif split and separator != SPACES and any(named_ends(row.cells) for row in rows[:30]):
            return separator
    total = max(map(len, samples.values()))
    splits = {sign: sum(len(row.cells) > 1 for row in samples[sign]) for sign in SEPARATORS}
    best = max(SEPARATORS, key=lambda sign: splits[sign])
    if not splits[best] or (splits[best] < total / 2 and usual_width(samples[SPACES]) > 1):
        return SPACES
    # In `a b 1,5` and `1<tab>2 3` the sign is there, and spaces still separate the cells.
    words = [row.cells for row in samples[SPACES][-20:]]
    if len(words) > 1:
        words = words[1:]  # the first may be a header
    if best == "\t":
        spaced = any(" " in cell for row in samples[best][-len(words) :] for cell in row.cells)
        are_numbers = all(is_number(cell) for cells in words for cell in cells)
        return SPACES if spaced and are_numbers else best
    trailing = all(
        len(cells) > 1
        and best not in cells[0] + cells[1]
        and all(is_number(cell) or cell.startswith("{") for cell in cells[2:])
        for cells in words
    )
    return SPACES if words and trailing else best
