"""A log of what really spread: which node adopted which item, and when."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from mec_experiments.data.part import Direction, Part
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.arrays import pair_keys, starts_of_runs

if TYPE_CHECKING:
    from mec_experiments.data.network import Network


@dataclass(frozen=True, eq=False)
class Cascades(Part):
    """Each node's first adoption in each cascade, sorted by cascade, then time, then node.

    The cascades have the `numbers` 0, 1, ... Adoptions before `counted_from` count for nothing
    themselves, and only serve as causes of later ones.
    """

    numbers: Ints
    nodes: Ints
    times: Floats
    counted_from: float = -math.inf

    def __len__(self) -> int:
        return len(self.times)

    @property
    def count(self) -> int:
        return int(self.numbers[-1]) + 1 if len(self) else 0

    @property
    def is_counted(self) -> Bools:
        return self.times >= self.counted_from

    def moment_after(self, share: float) -> float:
        """Just after the adoption that completes this share, so ties go to the earlier part."""
        place = max(0, math.ceil(share * len(self)) - 1)
        if not len(self) or (last := np.partition(self.times, place)[place]) == self.times.max():
            raise UndefinedError(
                f"No adoption comes after the first {100 * share:g} % of them: too many share the "
                "last time."
            )
        return math.nextafter(last, math.inf)

    def on_links(self, network: "Network") -> "Cascades":
        return self

    def during(self, start: float, end: float) -> "Cascades":
        """Chains of causes run into the past, so earlier adoptions stay, and cease to count."""
        return replace(self.only(self.times < end), counted_from=max(start, self.counted_from))

    def of_nodes(self, kept: Bools) -> "Cascades":
        inner = self.only(kept[self.nodes])
        return replace(inner, nodes=(np.cumsum(kept, dtype=np.int32) - 1)[inner.nodes])

    def viewed(self, direction: Direction, *, directed: bool, weighted: bool) -> "Cascades":
        return self

    def only(self, kept: Bools) -> "Cascades":
        """The numbers close up, so they do not betray the cascades that are gone."""
        numbers = np.cumsum(starts_of_runs(self.numbers[kept]), dtype=np.int32) - 1
        return replace(self, numbers=numbers, nodes=self.nodes[kept], times=self.times[kept])


def first_adoptions(numbers: Ints, nodes: Ints, times: Floats) -> Cascades:
    """From rows in any order. Of a node's rows in one cascade, the earliest counts."""
    order = np.lexsort((nodes, times, numbers))
    rows = Cascades(numbers[order], nodes[order].astype(np.int32), times[order] + 0.0)
    is_first = np.zeros(len(rows), dtype=np.bool_)
    is_first[np.unique(pair_keys(rows.numbers, rows.nodes), return_index=True)[1]] = True
    return rows.only(is_first)


def log_in(cascades: Cascades | None) -> Cascades:
    """For a method that needs a log."""
    if cascades is None:
        raise UndefinedError("This needs a log of what spread, and the network has no `cascades`.")
    return cascades
