"""What the formats that list nodes and links one by one have in common."""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from mec_experiments.data.labels import Labels, as_labels, positions
from mec_experiments.errors import InputError
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.headings import CONTACT_TIMES
from mec_experiments.reading.tables.rows import SAMPLE_ROWS, is_number
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import times_in
from mec_experiments.reading.tables.weights import weight_among, weights_in

# Attributes that hold numbers, and only place or draw a link.
_NO_WEIGHTS = {"source", "target", "from", "to", "color", "fontsize", "arrowsize", "minlen"}


@dataclass
class Link:
    """A link between two ids. `directed` is None where the file's default holds."""

    line: int
    source: str
    target: str
    directed: bool | None = None
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass
class Listing:
    """Nodes by id, each with its name if it has one, and links.

    `directed` is None where the format leaves the direction to the user.
    """

    name: str
    directed: bool | None = False
    nodes: dict[str, str | None] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    defaults: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unit: str = "line"

    @property
    def numbered(self) -> bool:
        """Whether the ids are mere numbers, such as igraph's n0 and n1."""
        return all(re.fullmatch(r"n?\d+", identity) for identity in self.nodes)

    def add_node(self, identity: str | None, label: str | None, line: int) -> None:
        if not identity or identity in self.nodes:
            problem = f"the node id {identity!r} comes twice" if identity else "a node has no id"
            raise InputError(f"{self.name}, {self.unit} {line}: {problem}.")
        self.nodes[identity] = label

    def link(self, line: int, source: str, target: str, weight: str | None = None) -> None:
        """Add a link, and its ends if they are new."""
        if not source or not target:
            raise InputError(f"{self.name}, line {line}: a link needs two nodes.")
        for end in (source, target):
            self.nodes.setdefault(end, None)
        self.links.append(
            Link(line, source, target, None, {} if weight is None else {"weight": weight})
        )

    def to_links(self, options: Options, *, use_names: bool = True) -> Links:
        """Label nodes by name if all names differ, and by id if not."""
        if not self.links:
            raise InputError(f"{self.name} has no links.")
        ids = as_labels(list(self.nodes))
        ends = [[link.source for link in self.links], [link.target for link in self.links]]
        numbered = [positions(end, ids) for end in ends]
        for end, numbers in zip(ends, numbered, strict=True):
            if (numbers < 0).any():
                row = int(np.argmin(numbers))
                raise InputError(f"{self._place(row)}: the node {end[row]!r} is not declared.")
        names = [name or key for key, name in self.nodes.items()]
        labels = ids
        notes = list(self.notes)
        if use_names and len(set(names)) == len(names):
            labels = as_labels(names)
        elif use_names:
            notes.append("some nodes share a name, so ids are the labels")
        ways = [self.directed if link.directed is None else link.directed for link in self.links]
        one_way = np.array([way is True for way in ways])
        two_way = np.array([way is False for way in ways])
        directed = None if self.directed is None else False
        if one_way.any():
            directed = True
        links = Links(labels, numbered[0], numbered[1], directed, two_way, notes=notes)
        return self._with_attributes(links, options)

    def _place(self, row: int) -> str:
        return f"{self.name}, {self.unit} {self.links[row].line}"

    def _with_attributes(self, links: Links, options: Options) -> Links:
        """The links with their weights and times."""
        present = sorted({key for link in self.links for key in link.attributes} | {*self.defaults})
        if options.weight_column and options.weight_column not in present:
            raise InputError(f"{self.name}: no link has the attribute {options.weight_column!r}.")
        names = [key for key in present if key.casefold() not in _NO_WEIGHTS]
        numeric = [key for key in names[:100] if self._holds_numbers(key)]
        # Whoever asks for weights may mean any of the numbers, unless one is plainly the weight.
        named = headings.find(names, ("weight", "value", "strength")) or not options.weighted
        if name := weight_among(names if named else [], numeric, options, self.name):
            weights = weights_in(self._cells(name, "1"), self._place, options.decimal)
            meaning = headings.weight_is(name)
            links = replace(links, weights=weights, weight_column=repr(name), weight_is=meaning)
        if times := headings.find(
            names, [options.time.casefold()] if options.time else CONTACT_TIMES
        ):
            cells = self._cells(names[times[0]], "")
            table = Table(self.name, [cells], lambda row: self.links[row].line, unit=self.unit)
            links = replace(links, moments=cells, read_times=partial(times_in, table, [0], options))
        return links

    def _cells(self, key: str, default: str) -> Labels:
        default = self.defaults.get(key, default)
        return as_labels([link.attributes.get(key, default) for link in self.links])

    def _holds_numbers(self, key: str) -> bool:
        """Whether most of an attribute's first values are numbers."""
        given = (link.attributes[key] for link in self.links if link.attributes.get(key))
        values = list(islice(given, SAMPLE_ROWS)) or [self.defaults.get(key, "")]
        return 2 * sum(map(is_number, values)) >= len(values)
