"""Which sheet and which columns of a table name nodes or links, and which node each cell names.

Where labels are numbers, ages, prices and the rows' own numbers match some of them too. So the most
matches are not enough: one unknown node would hand the lead to another column.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, as_labels, positions
from mec_experiments.data.matching import find_links, link_places
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Ints
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.rows import is_number
from mec_experiments.reading.tables.stored_tables import read_sheets, refuse_faults
from mec_experiments.reading.tables.table import Table

# In the order of preference. Beside an id, a name or a label is only what the node is called.
NODE_HEADINGS = ("node", "node_id", "vertex", "id", "label", "name")
MOST_TO_SEARCH = 100_000  # spellings, for a near one
MOST_ENDS = 8  # columns, among which the ends of links are looked for
Matches = dict[int, Ints]  # by column, the node that each cell names, or -1


class Lookup:
    """Each node by its label, and by its name unless another has that too."""

    def __init__(self, network: Network, names: dict[int, str] | None = None) -> None:
        self.network = network
        self.has_names = bool(names)
        names = names or {}
        self._bearers: dict[str, list[int]] = defaultdict(list)
        for node, name in zip(
            names, _decomposed(as_labels([*names.values()])).tolist(), strict=True
        ):
            self._bearers[name].append(node)
        own = {names[nodes[0]]: nodes[0] for nodes in self._bearers.values() if len(nodes) == 1}
        self._spellings = pa.concat_arrays([network.labels, as_labels([*own])])
        self._nodes = np.append(np.arange(network.nodes), [*own.values(), -1])

    def find(self, cells: Sequence[str] | Labels) -> Ints:
        """The node that each cell names, or -1. What programs do to text unasked is undone."""
        places = positions(cells, self._spellings).copy()
        if (is_unknown := places < 0).any():
            rest = pc.utf8_trim_whitespace(as_labels(cells).filter(is_unknown))
            # A formula gets an apostrophe. pandas writes 7 as 7.0 in a column with an empty cell.
            rest = pc.replace_substring_regex(rest, r"^'('*\s*[-=+@\t\r])|^(\d+)\.0$", r"\1\2")
            places[is_unknown] = positions(_decomposed(rest), self._decomposed_spellings)
        return self._nodes[places]

    def as_labels(self, cells: Labels) -> Labels:
        """The cells as the network spells them. Those that name no node stay as they are."""
        nodes = self.find(cells)
        return pc.if_else(nodes < 0, cells, self.network.labels.take(nodes.clip(0)))

    def bearers(self, name: str) -> list[str]:
        """The labels of the nodes that have this name."""
        nodes = self._bearers.get(_decomposed(as_labels([name]))[0].as_py(), ())
        return [self.network.labels[node].as_py() for node in nodes]

    def near(self, cell: str) -> str | None:
        """The label or name that a cell misspells. Spreadsheets drop zeros from the front."""
        if len(self._spellings) > MOST_TO_SEARCH:
            return None
        known: dict[str, str] = {each.casefold(): each for each in self._spellings.to_pylist()}
        if cell.isdecimal():
            near = [each for each in known if each.lstrip("0") == cell.lstrip("0")]
        else:
            near = get_close_matches(cell.casefold(), known, 1, 0.8)
        return known[near[0]] if near else None

    def suggestion(self, cells: Sequence[str]) -> str:
        """A question on the first of some unknown cells that misspells a node, if one does."""
        for cell in cells[:5]:
            if near := self.near(cell):
                which = f" for {examples([cell])}" if len(cells) > 1 else ""
                return f" Did you mean {examples([near])}{which}?"
        return ""

    @cached_property
    def _decomposed_spellings(self) -> Labels:
        return _decomposed(self._spellings)


def _decomposed(texts: Labels) -> Labels:
    """With plain spaces, and with accents apart from their letters, as macOS often has them."""
    return pc.replace_substring(pc.utf8_normalize(texts, "NFD"), "\N{NO-BREAK SPACE}", " ")


def folded(text: str) -> str:
    """The form in which headings and roles are compared."""
    plain = unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    return plain.strip().casefold()


def headings_of(table: Table) -> list[str]:
    """Folded. There are none without a header."""
    return [folded(heading) for heading in table.header or ()]


def items_of(network: Network, nodes: Ints, source: str) -> Ints:
    """From one row of nodes, or from two with the ends of links."""
    return find_links(network, nodes[0], nodes[1], source) if len(nodes) == 2 else nodes[0]


def table_in(
    file: Evidence, lookup: Lookup, on_links: bool = False, preferred: Sequence[str | None] = ()
) -> Table:
    """A `preferred` title may be meant for another workbook, so its sheet must fit too."""
    if file.container != "xlsx" or file.options.sheet:
        return file.table
    sheets = read_sheets(file.data, file.name)
    titles = [
        title
        for title, table in sheets.items()
        if any((lookup.find(column) >= 0).any() for column in table.columns)
    ] or [*sheets]
    fitting = [title for title in titles if bool(named_ends(sheets[title].row(0))) == on_links]
    titles = fitting or titles
    titles = [title for title in preferred if title in titles][:1] or titles
    if not titles:
        raise InputError(f"{file.name} has no cells.")
    if len(titles) > 1:
        remedy = f"Choose one with {spelled('sheet')}." if preferred else "Keep only one of them."
        raise InputError(f"{file.name} has the sheets {examples(titles)}. {remedy}")
    return sheets[titles[0]]


def counts_rows(cells: list[str]) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    return any(
        all(cell == str(number) for number, cell in enumerate(cells, first)) for first in (0, 1)
    )


def with_any_header(table: Table, lookup: Lookup, wanted: Collection[str] = ()) -> Table:
    """The first row is a header if it has a usual or `wanted` heading, or no node and no number."""
    if table.header is not None or not table.length:
        return table
    first = table.row(0)
    others = [cell for cell, node in zip(first, lookup.find(first), strict=True) if node < 0]
    words = [cell for cell in others if not is_number(cell)]
    # A number such as 2024 may be a wanted heading, but not in a row that names a node.
    possible_headings = others if others == first else words
    is_known = {*map(folded, possible_headings)} & {*NODE_HEADINGS, *map(folded, wanted)}
    has_corner = first[0] == ""  # pandas and R give the column of labels no heading
    is_headed = is_known or has_corner or named_ends(first) or words == first
    return table.with_header() if is_headed else table


def key_columns(
    table: Table,
    lookup: Lookup,
    on_links: bool = False,
    attributes: Collection[str] = (),
    taken: Collection[int] = (),
) -> tuple[int, ...]:
    """One column, or two for links. It is none of the `taken`, and seldom one of `attributes`."""
    headings = headings_of(table) or ["?"] * len(table.columns)
    if on_links and (ends := named_ends(headings)):
        return ends
    refuse_faults(
        table, [headings.index(usual) for usual in NODE_HEADINGS if usual in headings][:1]
    )
    free = [column for column in range(len(table.columns)) if column not in taken]
    nodes = {column: lookup.find(table.text(column)) for column in free}
    columns = [column for column in nodes if (nodes[column] >= 0).any()]
    # A column without a heading numbers the rows, unless no other names nodes.
    others = {"", *map(folded, attributes)} - {*NODE_HEADINGS}
    likelier = [column for column in columns if headings[column] not in others]
    needed = 2 if on_links else 1
    columns = likelier if len(likelier) >= needed else columns
    if len(columns) < needed:
        refuse_faults(table, nodes)
        needs = "two columns with the ends of links" if on_links else "a column that names nodes"
        raise InputError(
            f"{table.name} needs {needs} as the network's file does, which has labels such as "
            f"{examples(lookup.network.labels[:3].to_pylist())}."
        )
    matches = {column: nodes[column] for column in columns}
    if on_links:
        return _end_columns(table, lookup.network, matches)
    return (_node_column(table, headings, matches),)


def _end_columns(table: Table, network: Network, matches: Matches) -> tuple[int, int]:
    """The pair in which most rows are links, if no other pair comes near."""
    links = {
        (one, other): np.count_nonzero(
            link_places(network, np.array([matches[one], matches[other]])) >= 0
        )
        for one, other in combinations([*matches][:MOST_ENDS], 2)
    }
    best, *rivals = sorted(links, key=lambda pair: -links[pair])
    if rivals and links[rivals[0]] > links[best] / 2:
        one, other = (" and ".join(map(table.heading, pair)) for pair in (best, rivals[0]))
        raise InputError(
            f"{table.name}: the ends of links may be in the columns {one}, or {other}. Call two "
            "columns source and target."
        )
    return best


def _node_column(table: Table, headings: list[str], matches: Matches) -> int:
    for column in _outdone_by_names(table, headings, matches):
        del matches[column]
    counts = {column: len(np.unique(nodes[nodes >= 0])) for column, nodes in matches.items()}
    near = [column for column in counts if 2 * counts[column] >= max(counts.values())]
    for usual in NODE_HEADINGS:
        if usual in headings and headings.index(usual) in near:
            return headings.index(usual)
    if not table.header:
        return near[0]
    best = max(near, key=counts.__getitem__)
    for other in near:
        is_rival = counts[other] == counts[best] or _is_likelier_key(table, other, best)
        if is_rival and (matches[best] != matches[other]).any():
            both = " and ".join(map(table.heading, sorted((best, other))))
            raise InputError(
                f"{table.name}: {both} could both name the nodes. Call one of them node."
            )
    return best


def _is_likelier_key(table: Table, column: int, other: int) -> bool:
    """Keys do not repeat, and come first but for the rows' own numbers."""
    cells = table.all_cells(column)
    if len(set(cells)) < len(cells) or counts_rows(cells):
        return False
    return column < other or counts_rows(table.all_cells(other))


def _outdone_by_names(table: Table, headings: list[str], matches: Matches) -> list[int]:
    """The columns of numbers, where one of words names other nodes in half of the rows or more.

    A usual heading saves a column, unless it is an `id` that only counts the rows.
    """
    cells = {column: table.all_cells(column) for column in matches}
    worded = [column for column in matches if not any(map(is_number, cells[column]))]
    return [
        column
        for column in matches
        if column not in worded
        and (
            headings[column] not in NODE_HEADINGS
            or (headings[column] == "id" and counts_rows(cells[column]))
        )
        and any(
            ((matches[other] >= 0) & (matches[other] != matches[column])).mean() >= 0.5
            for other in worded
        )
    ]
