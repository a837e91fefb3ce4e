"""What a file says beyond who links to whom, and the map equation can use."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from mec_experiments.data.part import Direction, Part
from mec_experiments.methods import Bools, Floats, Ints, sum_by

if TYPE_CHECKING:
    from mec_experiments.data.network import Network


@dataclass(frozen=True, eq=False)
class Structure(Part):
    """`second` marks the second mode's nodes, and `numbers` holds a Pajek file's own for each.

    `steps` has rows of context, node, context, node and weight. A context is a state's id or a
    layer. Under `layers`, the walker may relax to another layer, or switch as the rows between two
    layers say. Under `multilayer`, the rows are all its steps.
    """

    kind: Literal["states", "layers", "multilayer"] | None = None
    steps: Floats | None = None
    second: Bools | None = None
    numbers: Ints | None = None

    def on_links(self, network: "Network") -> "Structure":
        """Steps follow the true links. Which mode a node is of stays known."""
        return replace(self, kind=None, steps=None)

    def during(self, start: float, end: float) -> "Structure":
        """Steps are summed over all times."""
        return replace(self, kind=None, steps=None)

    def of_nodes(self, kept: Bools) -> "Structure":
        return self.renumbered(np.where(kept, np.cumsum(kept) - 1, -1))

    def viewed(self, direction: Direction, *, directed: bool, weighted: bool) -> "Structure":
        return (self.reversed() if direction == "reversed" else self).merged(directed, weighted)

    def renumbered(self, new: Ints) -> "Structure":
        """The same where node u becomes `new[u]`, or is dropped if that is -1."""
        old = np.argsort(new)[np.count_nonzero(new < 0) :]
        steps = None if self.steps is None else self.steps.copy()
        if steps is not None:
            steps[:, 1::2] = new[steps[:, 1::2].astype(np.int64)]
            steps = steps[steps[:, 1::2].min(axis=1) >= 0]
        second, numbers = (None if x is None else x[old] for x in (self.second, self.numbers))
        return replace(self, steps=steps, second=second, numbers=numbers)  # type: ignore[arg-type]

    def reversed(self) -> "Structure":
        """Each step from its end to its start."""
        return self if self.steps is None else replace(self, steps=self.steps[:, [2, 3, 0, 1, 4]])

    def with_lengths_inverted(self) -> "Structure":
        """Within a layer, a step's strength is 1 / its length."""
        if self.steps is None:
            return self
        steps = self.steps.copy()
        within = (steps[:, 0] == steps[:, 2]) & (steps[:, 4] > 0) & (self.kind != "states")
        steps[within, 4] = 1 / steps[within, 4]
        return replace(self, steps=steps)

    def merged(self, directed: bool, weighted: bool) -> "Structure":
        """Each step once, in a standard order. Weights within a layer count only if `weighted`."""
        if self.steps is None:
            return self
        steps = self.steps.copy()
        within = (steps[:, 0] == steps[:, 2]) & (self.kind != "states")
        steps = steps[(steps[:, 4] > 0) | (within & (not weighted))]
        turned = (steps[:, 0] == steps[:, 2]) & (steps[:, 1] > steps[:, 3]) & (not directed)
        steps[turned, 1::2] = steps[turned, 3::-2]
        steps = steps[np.lexsort(steps.T[::-1])]
        ends, row = np.unique(steps[:, :4], axis=0, return_inverse=True)
        weights = sum_by(row.ravel(), steps[:, 4], len(ends))
        if not weighted and self.kind != "states":
            weights[ends[:, 0] == ends[:, 2]] = 1.0
        return replace(self, steps=np.column_stack((ends, weights)))
