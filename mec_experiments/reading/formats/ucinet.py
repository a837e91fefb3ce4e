"""UCINET's DL, with matrices, edge lists or node lists, and the VNA of its companion NetDraw."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mec_experiments.data.labels import as_labels
from mec_experiments.errors import InputError
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Format
from mec_experiments.reading.formats.adjacency import matrix_links
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing
from mec_experiments.reading.tables.headings import weight_name
from mec_experiments.reading.tables.numbers import parse_numbers
from mec_experiments.reading.tables.rows import is_number, split_words

_LABELS = re.compile(r"\b(row|col|column|matrix|level)?\s*labels\s*:", re.I)
_KEYS = r"(?i)\b(?:(?:n|nr|nc|nm|format|diagonal)\s*=|(?:(?:row|col|column)\s+)?labels\s+embedded)"
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_FORMATS |= {f"{kind[0]}l{n}": f"{kind}list{n}" for kind in ("edge", "node") for n in "12"}
Entry = tuple[int, int, int, str]  # line, row, column and value


@dataclass
class _Side:
    """The labels of the rows or of the columns. Embedded ones are numbered as they come."""

    size: int
    labels: list[str]
    embedded: bool

    def __post_init__(self) -> None:
        self.places = {label: place for place, label in enumerate(self.labels)}

    def find(self, word: str, place: str) -> int:
        if self.embedded and word not in self.places and len(self.labels) < self.size:
            self.places[word] = len(self.labels)
            self.labels.append(word)
        if not self.embedded and re.fullmatch(r"[0-9]{1,9}", word) and 0 < int(word) <= self.size:
            return int(word) - 1
        if word not in self.places:
            raise InputError(f"{place}: {word[:30]!r} is not among the {self.size} nodes.")
        return self.places[word]

    def named(self, name: str) -> list[str]:
        labels = self.labels + [str(n + 1) for n in range(len(self.labels), self.size)]
        if len(labels) != self.size or len({*labels} - {""}) != self.size:
            raise InputError(f"{name} needs {self.size} different labels.")
        return labels


def read_dl(file: Evidence) -> Links:
    """Several matrices are merged. Lists are directed, and a matrix is unless it is symmetric."""
    head, *data = re.split(r"(?i)\bdata\s*:", file.text.decode(), maxsplit=1)
    keys = dict(
        re.findall(r"\b(n|nr|nc|nm|format|diagonal)\b[\s=,]+(\w{1,18})", head.lower())[::-1]
    )
    sizes = [keys.get(key, keys.get("n", "")) for key in ("nr", "nc")]
    if not data or not all(re.fullmatch("[0-9]+", size) for size in sizes):
        raise InputError(f"{file.name} needs the number of nodes, as in dl n=6, and then data:.")
    limits.check_declared(max(map(int, sizes)), file.name)
    form = _FORMATS.get(keys.get("format", "fm"), keys.get("format", ""))
    parts = _LABELS.split(head)
    labels = {
        (kind or "").lower()[:3]: split_words(re.split(_KEYS, text)[0])
        for kind, text in zip(parts[1::2], parts[2::2], strict=True)
    }
    embedded = {
        kind[:3] for kind in re.findall(r"(row|col|column)?\s*(?:labels\s+)?embedded", head.lower())
    }
    rows, columns = (
        _Side(int(size), [*labels.get(kind, labels.get("", []))], bool({kind, ""} & embedded))
        for kind, size in zip(("row", "col"), sizes, strict=True)
    )
    has_own_labels = "n" not in keys and rows.labels != columns.labels
    two_mode = form.endswith("2") or rows.size != columns.size or has_own_labels
    lines = [
        (line, words)
        for line, text in enumerate(data[0].split("\n"), head.count("\n") + 1)
        if (words := split_words(text)) and words != ["!"]
    ]
    if form.endswith(("list1", "list2")):
        columns = columns if two_mode else rows
        entries = _listed(file, lines, rows, columns, form.startswith("node"))
    elif form in ("fullmatrix", "upperhalf", "lowerhalf"):
        entries = _filled(file, lines, rows, columns, form, keys.get("diagonal") != "absent")
        columns = columns if two_mode or columns.labels else rows
    else:
        raise InputError(
            f"{file.name}: the DL format {form!r} is not read. Export it as edgelist1."
        )
    if not entries:
        raise InputError(f"{file.name} has no links.")
    numbers, first, second, cells = zip(*entries, strict=True)

    def place(entry: int) -> str:
        return file.place(numbers[entry])

    values = parse_numbers(as_labels(cells), "entry", place, ".")
    sides = (
        as_labels((rows if rows.labels or two_mode else columns).named(file.name)),
        as_labels(columns.named(file.name)),
    )
    options = replace(file.options, two_mode=True) if two_mode else file.options
    links = matrix_links(sides, np.array(first), np.array(second), values, options, place, False)
    if keys.get("nm", "1") != "1":
        links = links.noting(f"{keys['nm']} matrices merged")
    return replace(links, directed=False) if form.endswith("half") else links


def _listed(
    file: Evidence, lines: list[tuple[int, list[str]]], rows: _Side, columns: _Side, several: bool
) -> list[Entry]:
    entries = []
    for line, (first, *rest) in lines:
        place = file.place(line)
        row = rows.find(first, place)
        value = rest[1] if len(rest) > 1 and not several else "1"
        entries += [
            (line, row, columns.find(word, place), value)
            for word in (rest if several else rest[:1])
        ]
    return entries


def _filled(
    file: Evidence,
    lines: list[tuple[int, list[str]]],
    rows: _Side,
    columns: _Side,
    form: str,
    diagonal: bool,
) -> list[Entry]:
    """A matrix's rows may be wrapped over lines, so its cells are counted."""
    cells = [(line, word) for line, words in lines for word in words][::-1]
    entries = []
    while cells:
        before = len(cells)
        try:
            order: Sequence[int] = range(columns.size)
            if columns.embedded:
                heads = [cells.pop() for _ in range(columns.size)]
                order = [columns.find(word, file.place(line)) for line, word in heads]
            for place in range(rows.size):
                row = place
                if rows.embedded:
                    line, label = cells.pop()
                    row = rows.find(label, file.place(line))
                span = order
                if form == "upperhalf":
                    span = order[place:]
                elif form == "lowerhalf":
                    span = order[: place + 1]
                for column in span:
                    if diagonal or column != place:
                        line, cell = cells.pop()
                        if cell != "0":
                            entries.append((line, row, column, cell))
            if len(cells) == before:
                raise IndexError
        except IndexError:
            raise InputError(
                f"{file.name}: the cells do not fill a matrix of {rows.size} by {columns.size}."
            ) from None
    return entries


DL = Format(
    "dl", "UCINET DL", lambda file: file.begins(rb"\s*dl[\s,]+(n[rcm]?[\s=]+\d|format)"), read_dl
)


def read_vna(file: Evidence) -> Links:
    """Sections of node data, node properties and tie data, each with a header.

    Ties are directed. Each further column is a relation, and a tie that is 0 in all is none.
    """
    listing = Listing(file.name, True)
    section = ""
    header = None
    for line, text in file.lines():
        words = split_words(text)
        if text.lstrip().startswith("*"):
            section = " ".join(text.lower().strip("* \t\r").split())
            header = None
        elif words and header is None:
            header = words
        elif words and section.startswith("node") and words[0]:
            listing.nodes.setdefault(words[0], None)
        elif words and section == "tie data" and header:
            if len(words) < 2 or not all(words[:2]):
                raise InputError(f"{file.place(line)}: a tie needs two nodes.")
            listing.nodes |= dict.fromkeys(words[:2])
            values = dict(zip(header[2:], words[2:], strict=False))
            is_only_relation = len(header) == 3 and not weight_name(header[2])
            if is_only_relation and all(map(is_number, values.values())):
                values["weight"] = values.get(header[2], "1")
            is_all_zero = all(re.fullmatch(r"0+(\.0*)?", value) for value in values.values())
            if not values or not is_all_zero:
                listing.links.append(Link(line, words[0], words[1], None, values))
    return listing.to_links(file.options)


VNA = Format(
    "vna", "VNA", lambda file: file.begins(rb"\s*\*\s*(node (data|properties)|tie data)"), read_vna
)
