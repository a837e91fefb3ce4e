"""Which node a cell names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from mec_experiments.data.matching import find_links
from mec_experiments.data.network import Network
from mec_experiments.errors import examples
from mec_experiments.methods import Ints
from mec_experiments.reading.tables.table import Table
from mec_experiments.storage.spreadsheets import unguard

MOST_TO_SEARCH = 100_000  # spellings, for a near one


class Lookup:
    """Each node by its label, and by its name unless another has that too.

    Where a cell names none as it stands, what programs do to text unasked is undone.
    """

    def __init__(self, network: Network, names: dict[int, str] | None = None) -> None:
        self.network = network
        self.labels: list[str] = network.labels.to_pylist()
        self.has_names = bool(names)
        self._bearers: dict[str, list[int]] = defaultdict(list)
        for node, name in (names or {}).items():
            self._bearers[_composed(name)].append(node)
        self._nodes = {name: nodes[0] for name, nodes in self._bearers.items() if len(nodes) == 1}
        self._nodes |= {_composed(label): node for node, label in enumerate(self.labels)}
        self._nodes |= {label: node for node, label in enumerate(self.labels)}

    def __contains__(self, cell: str) -> bool:
        return self._node(cell) >= 0

    def find(self, cells: Sequence[str]) -> Ints:
        """The node that each cell names, or -1."""
        return np.array([self._node(cell) for cell in cells], dtype=np.int64)

    def bearers(self, name: str) -> list[str]:
        """The labels of the nodes that have this name."""
        return [self.labels[node] for node in self._bearers.get(_composed(name), ())]

    def near(self, cell: str) -> str | None:
        """The label or name that a cell misspells. Spreadsheets drop zeros from the front."""
        if len(self._nodes) > MOST_TO_SEARCH:
            return None
        if cell.isdecimal():
            near = [label for label in self.labels if label.lstrip("0") == cell.lstrip("0")]
        else:
            close = get_close_matches(cell.casefold(), self._spellings, 1, 0.8)
            near = [self._spellings[each] for each in close]
        return near[0] if near else None

    def suggestion(self, cells: Sequence[str]) -> str:
        """A question on the first of some unknown cells that misspells a node, if one does."""
        for cell in cells[:5]:
            if near := self.near(cell):
                which = f" for {examples([cell])}" if len(cells) > 1 else ""
                return f" Did you mean {examples([near])}{which}?"
        return ""

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """The labels and names, by their lower case."""
        return {spelling.casefold(): spelling for spelling in self._nodes}

    def _node(self, cell: str) -> int:
        if cell in self._nodes:
            return self._nodes[cell]
        # pandas writes 7 as 7.0 in a column that has an empty cell.
        spellings = unguard(cell), _composed(unguard(cell)), re.sub(r"^(\d+)\.0$", r"\1", cell)
        return next((self._nodes[each] for each in spellings if each in self._nodes), -1)


def _composed(text: str) -> str:
    """With plain spaces, and with accents as part of their letters, which macOS often splits."""
    return unicodedata.normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")


def folded(text: str) -> str:
    """The form in which headings and roles are compared."""
    return _composed(text).strip().casefold()


def headings_of(table: Table) -> list[str]:
    """Folded. There are none without a header."""
    return [folded(heading) for heading in table.header or ()]


def cells_of(table: Table, column: int) -> list[str]:
    return [cell.strip() for cell in table.text(column).to_pylist()]


def items_of(network: Network, nodes: Ints, source: str) -> Ints:
    """From one row of nodes, or from two with the ends of links."""
    return find_links(network, nodes[0], nodes[1], source) if len(nodes) == 2 else nodes[0]
