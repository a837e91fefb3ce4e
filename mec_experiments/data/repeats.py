"""The single weights of links that were listed more than once.

Amounts such as contacts add up, and a network's own weights are those sums. Lengths and
probabilities do not, so the parts are kept too.
"""

from dataclasses import dataclass

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Repeats:
    """Arc i was listed `counts[i]` times. `parts` has the weights arc by arc, the least first."""

    counts: Ints
    parts: Floats

    @property
    def starts(self) -> Ints:
        """Where each arc's parts begin."""
        return np.cumsum(self.counts) - self.counts

    def of_arcs(self, kept: Bools) -> "Repeats":
        return Repeats(self.counts[kept], self.parts[np.repeat(kept, self.counts)])

    def parts_of(self, arcs: Ints) -> Floats:
        """The parts of these arcs, one arc after another."""
        counts = self.counts[arcs]
        shifts = self.starts[arcs] - (np.cumsum(counts) - counts)
        return np.asarray(self.parts[np.repeat(shifts, counts) + np.arange(counts.sum())])

    def least(self) -> Floats:
        return self.parts[self.starts]

    def greatest(self) -> Floats:
        return self.parts[self.starts + self.counts - 1]

    def chance_of_any(self) -> Floats:
        """For parts that are probabilities: that at least one of an arc's tries succeeds."""
        with np.errstate(divide="ignore"):
            chances = -np.expm1(np.add.reduceat(np.log1p(-self.parts), self.starts))
        return np.where(self.counts == 1, self.least(), chances)
