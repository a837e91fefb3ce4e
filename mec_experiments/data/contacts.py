"""The times at which a network's links were active."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from mec_experiments.data.part import Direction, Part
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.arrays import pair_keys, starts_of_runs

if TYPE_CHECKING:
    from mec_experiments.data.network import Network


@dataclass(frozen=True, eq=False)
class Contacts(Part):
    """Distinct contacts between different nodes, sorted by time, then source, then target.

    An undirected contact is listed once, from its lower node. `unit` is the length of one unit of
    time in seconds, if that is known. Contacts that are `before_future` stand in for later ones,
    which a ranking will be judged on and does not know.

    Contacts with `weights` need not be distinct, since each row has a weight of its own. A part of
    them keeps the `mean_strength` of the whole.
    """

    times: Floats
    sources: Ints
    targets: Ints
    unit: float | None = None
    before_future: bool = False
    weights: Floats | None = field(default=None, metadata={"optional": True})
    mean_strength: float | None = field(default=None, metadata={"optional": True})

    def __len__(self) -> int:
        return len(self.times)

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0]) if len(self) else 0.0

    def moment_after(self, share: float) -> float:
        """Simultaneous contacts stay together, and go to the later part."""
        cut = min(round(share * len(self)), len(self) - 1)
        if not len(self) or self.times[cut] == self.times[0]:
            raise UndefinedError(
                f"No contact comes before the last {100 * (1 - share):g} % of them: too many share "
                "the first time."
            )
        return float(self.times[cut])

    def on_links(self, network: "Network") -> "Contacts":
        arcs = pair_keys(network.sources, network.targets)
        return self.only(np.isin(pair_keys(self.sources, self.targets), arcs))

    def during(self, start: float, end: float) -> "Contacts":
        within = self.only((start <= self.times) & (self.times < end))
        return replace(within, before_future=True) if end < np.inf else within

    def of_nodes(self, kept: Bools) -> "Contacts":
        inner, numbers = self.only(kept[self.sources] & kept[self.targets]), np.cumsum(kept) - 1
        sources, targets = (numbers[end].astype(np.int32) for end in (inner.sources, inner.targets))
        return replace(inner, sources=sources, targets=targets)

    def viewed(self, direction: Direction, *, directed: bool, weighted: bool) -> "Contacts":
        """Reversing turns time too, so that each path is followed from its end to its start."""
        if direction == "reversed":
            return self.replaced(-self.times, self.targets, self.sources, directed)
        return in_order(self, directed) if direction == "ignored" else self

    def weighed(self, are_lengths: bool) -> "Contacts":
        """Note their mean strength. Contacts that were cut from others keep that of the whole."""
        if self.weights is None or self.mean_strength is not None or not len(self):
            return self
        strengths = 1 / self.weights if are_lengths else self.weights
        return replace(self, mean_strength=float(strengths.mean()))

    def only(self, kept: Bools | Ints) -> "Contacts":
        times, sources, targets = self.times[kept], self.sources[kept], self.targets[kept]
        weights = None if self.weights is None else self.weights[kept]
        return replace(self, times=times, sources=sources, targets=targets, weights=weights)

    def replaced(self, times: Floats, sources: Ints, targets: Ints, directed: bool) -> "Contacts":
        """Other times and ends for these contacts, on the same clock. They may come to repeat."""
        return in_order(replace(self, times=times, sources=sources, targets=targets), directed)

    def equals(self, other: "Contacts") -> bool:
        ours, theirs = ((each.times, each.sources, each.targets) for each in (self, other))
        return all(map(np.array_equal, ours, theirs))

    def arcs(self, directed: bool) -> tuple[Floats, Ints, Ints]:
        """Times, sources and targets by time, with an undirected contact once each way."""
        if directed:
            return self.times, self.sources, self.targets
        ends = np.column_stack((self.sources, self.targets))
        return np.repeat(self.times, 2), ends.ravel(), ends[:, ::-1].ravel()


def in_order(rows: Contacts, directed: bool) -> Contacts:
    """From rows in any order. Contacts with oneself are dropped, and equal ones count once."""
    rows = rows.only(rows.sources != rows.targets)
    sources, targets = rows.sources.astype(np.int32), rows.targets.astype(np.int32)
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    times, pairs = rows.times + 0.0, pair_keys(sources, targets)  # -0.0 becomes 0.0
    if rows.weights is None:
        order = np.lexsort((pairs, times))
        order = order[starts_of_runs(times[order]) | starts_of_runs(pairs[order])]
    else:
        order = np.lexsort((rows.weights, pairs, times))
    return replace(rows, times=times, sources=sources, targets=targets).only(order)
