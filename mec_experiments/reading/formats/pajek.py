"""Pajek's networks and projects, and Infomap's files, which extend them.

All sections and relations are merged into one network. Layers and states are kept beside it.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mec_experiments.data.labels import as_labels
from mec_experiments.data.structure import Structure
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing
from mec_experiments.reading.tables.numbers import check_weights, parse_numbers
from mec_experiments.reading.tables.rows import is_number

_WORD = re.compile(r'"((?>[^"\\]|\\"(?=.*")|\\)*+)"|(\S+)')
# In a network of several relations, a row may begin with the number of its relation.
_RELATION = re.compile(r"^\s*[0-9]+\s*:")
# Each section's direction. Infomap's leave it to the user.
_DIRECTED = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}
# Where a row has its first layer, node, second layer and node. The weight follows.
_LAYERED = {
    "intra": (0, 1, 0, 2),
    "inter": (0, 1, 2, 1),
    "multilayer": (0, 1, 2, 3),
    "multiplex": (0, 1, 2, 3),
}
_LINKS = {*_DIRECTED, *_LAYERED, "links", "bipartite"}
_NO_LINKS = {"partition", "vector", "permutation", "cluster", "hierarchy", "contexts"}


@dataclass
class _Section:
    line: int
    kind: str
    words: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def read_pajek(file: Evidence) -> Links:
    """Nodes without a line of their own keep their number as the label."""
    sections = _network(_sections(file), file)
    by_kind = {section.kind: section for section in sections}
    vertices = by_kind.get("vertices") or _Section(0, "vertices", [])
    counts = [_number(word, file.place(vertices.line)) for word in vertices.words[:2]]
    limits.check_declared(max(counts, default=0), file.place(vertices.line))
    names = {
        _number(words[0], file.place(line)): "".join(words[1:2]) for line, words in vertices.rows
    }
    states = {}
    for line, words in by_kind["states"].rows if "states" in by_kind else ():
        state, node = (_number(word, file.place(line)) for word in [*words, ""][:2])
        states[state] = node
    listing = Listing(file.name, None)
    steps = []
    for section in sections:
        if section.kind not in _LINKS:
            continue
        for row, (line, words) in enumerate(section.rows):
            place = file.place(line)
            for link, step in _links(section.kind, words, row, counts, states, line, place):
                if link:
                    listing.links.append(link)
                if step:
                    steps.append((line, *step))
    ids = _ids(listing.links, names, counts, [*states.values(), *(step[2] for step in steps)], file)
    listing.nodes = {str(node): names.get(node) for node in ids}
    links = listing.to_links(file.options)
    structure = Structure(
        numbers=np.array(ids) if links.labels.to_pylist() != [*listing.nodes] else None
    )
    if start := _second_mode(by_kind.get("bipartite"), counts, file):
        second = np.array(ids) >= start
        if (is_within := second[links.sources] == second[links.targets]).any():
            place = file.place(listing.links[is_within.argmax()].line)
            raise InputError(f"{place}: a link within one of the two modes.")
        structure = replace(structure, second=second)
    if steps:
        kind: Any = "layers"
        if states:
            kind = "states"
        elif "multilayer" in by_kind or "multiplex" in by_kind:
            kind = "multilayer"
        structure = replace(structure, kind=kind, steps=_steps(steps, ids, file))
    return replace(links, structure=structure)


def _sections(file: Evidence) -> list[_Section]:
    sections: list[_Section] = []
    for line, text in file.lines():
        if sections and sections[-1].kind in _DIRECTED:
            text = _RELATION.sub("", text)
        words = [quoted.replace('\\"', '"') or bare for quoted, bare in _WORD.findall(text)]
        if not words or text.lstrip()[0] in "%#":
            continue
        if text.lstrip()[0] == "*":
            kind = words[0][1:].lower().partition(":")[0]
            if kind not in {"network", "vertices", "states", *_LINKS, *_NO_LINKS}:
                raise InputError(f"{file.place(line)}: the section {words[0][:30]!r} is unknown.")
            if kind != "vertices" or not sections or sections[-1].kind not in _NO_LINKS:
                sections.append(_Section(line, kind, words[1:]))
        elif not sections or sections[-1].kind == "network":
            raise InputError(f"{file.place(line)}: expected *Vertices, *Arcs or *Edges.")
        else:
            sections[-1].rows.append((line, words))
    return sections


def _network(sections: list[_Section], file: Evidence) -> list[_Section]:
    """The sections of the project's one network, or of that which `sheet` names."""
    networks: list[tuple[str, list[_Section]]] = []
    for section in (section for section in sections if section.kind not in _NO_LINKS):
        has_vertices = networks and any(each.kind == "vertices" for each in networks[-1][1])
        again = has_vertices and section.kind == "vertices"
        if section.kind == "network" or again or not networks:
            title = " ".join(section.words) if section.kind == "network" else ""
            networks.append((title or str(len(networks) + 1), []))
        networks[-1][1].append(section)
    chosen = [network for title, network in networks if file.options.sheet in (None, title)]
    if len(chosen) != 1:
        titles = examples([title for title, _ in networks]) or "none"
        raise InputError(
            f"{file.name} has the networks {titles}. Choose one with {spelled('sheet')}."
        )
    return chosen[0]


def _number(word: str, place: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}", word):
        raise InputError(f"{place}: expected a whole number, not {word[:30]!r}.")
    return int(word)


def _links(
    kind: str,
    words: list[str],
    row: int,
    counts: list[int],
    states: dict[int, int],
    line: int,
    place: str,
) -> list[tuple[Link | None, tuple[Any, ...]]]:
    """A row's links, each with its step between states or layers if it is one."""
    directed = _DIRECTED.get(kind)
    if kind == "matrix":
        nodes, first = [*counts, 0, 0][:2]
        if len(words) != nodes - first or not all(map(is_number, words)):
            raise InputError(f"{place}: a row of the matrix needs {nodes - first} numbers.")
        return [
            (Link(line, str(row + 1), str(target), not first, {"weight": weight}), ())
            for target, weight in enumerate(words, first + 1)
            if float(weight.replace(",", "."))
        ]
    width = len(words) if kind.endswith("list") else max(_LAYERED.get(kind, (1,))) + 1
    if len(words) < width:
        raise InputError(
            f"{place}: a link needs {'two nodes' if width == 2 else f'{width} numbers'}."
        )
    numbers = [_number(word, place) for word in words[:width]]
    if kind.endswith("list"):
        return [(Link(line, str(numbers[0]), str(target), directed), ()) for target in numbers[1:]]
    # What follows the ends is a weight, unless it is a drawing option such as `c Blue`.
    after = "".join(words[width : width + 1])
    weighted = (
        after and after[0] != "[" and (not after.isalpha() or after.lower() in ("nan", "inf"))
    )
    step: list[int] = [numbers[index] for index in _LAYERED.get(kind, ())]
    if states and not step:
        if unknown := [state for state in numbers if state not in states]:
            raise InputError(f"{place}: the state {unknown[0]} is not declared.")
        step = [numbers[0], states[numbers[0]], numbers[1], states[numbers[1]]]
    ends = step[1::2] or numbers
    link = Link(line, str(ends[0]), str(ends[1]), directed, {"weight": after} if weighted else {})
    switch = kind in _LAYERED and step[0] != step[2] and ends[0] == ends[1]
    if not step:
        return [(link, ())]
    return [(None if switch else link, (*step, after if weighted else "1"))]


def _ids(
    links: list[Link], names: dict[int, str], counts: list[int], more: list[int], file: Evidence
) -> list[int]:
    """Pajek counts from 1. Infomap takes any ids, with or without a count."""
    used = {*names, *more, *(int(end) for link in links for end in (link.source, link.target))}
    if not counts:
        return sorted(used)
    first = 0 if 0 in used else 1
    ids = sorted(names) if len(names) == counts[0] else [*range(first, counts[0] + first)]
    if strays := used - {*ids}:
        lines = (link.line for link in links if {int(link.source), int(link.target)} & strays)
        place = file.place(line) if (line := next(lines, 0)) else file.name
        span = f"{ids[0]} to {ids[-1]}" if ids else "that are declared"
        raise InputError(f"{place}: '{min(strays)}' is not among the nodes {span}.")
    return ids


def _second_mode(bipartite: _Section | None, counts: list[int], file: Evidence) -> int | None:
    """The first id of the second mode."""
    if bipartite:
        return _number("".join(bipartite.words[:1]), file.place(bipartite.line))
    return counts[1] + 1 if len(counts) > 1 and 0 < counts[1] < counts[0] else None


def _steps(steps: list[tuple[Any, ...]], ids: list[int], file: Evidence) -> Any:
    lines, *columns, cells = zip(*steps, strict=True)

    def place(row: int) -> str:
        return file.place(lines[row])

    weights = check_weights(parse_numbers(as_labels(cells), "weight", place), place)
    table = np.column_stack((*columns, weights))
    table[:, 1::2] = np.searchsorted(ids, table[:, 1::2])
    return table


_START = (
    rb"(?>\s*+[%%#][^\n]*+)*+\s*\*(vertices|network|states|%b)\b(?!,)"
    % "|".join(_LINKS | _NO_LINKS).encode()
)
FORMAT = Format("pajek", "Pajek", lambda file: file.begins(_START), read_pajek)
