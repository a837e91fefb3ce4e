"""A kind of data that the product does not have, written as a new one would be."""

from dataclasses import dataclass

import numpy as np

from mec_experiments.data.part import Part
from mec_experiments.methods import Floats, Ints


@dataclass(frozen=True, eq=False)
class Adoptions(Part):
    """At each time, a target took something over from a source."""

    times: Floats
    sources: Ints
    targets: Ints

    def only(self, kept):
        return Adoptions(self.times[kept], self.sources[kept], self.targets[kept])

    def moment_after(self, share):
        return self.times[round(share * len(self.times))]

    def on_links(self, network):
        return self.only(network.matrix().toarray()[self.sources, self.targets] > 0)

    def during(self, start, end):
        return self.only((start <= self.times) & (self.times < end))

    def of_nodes(self, kept):
        inner, numbers = self.only(kept[self.sources] & kept[self.targets]), np.cumsum(kept) - 1
        return Adoptions(inner.times, numbers[inner.sources], numbers[inner.targets])

    def viewed(self, direction, *, directed, weighted):
        return (
            Adoptions(self.times, self.targets, self.sources) if direction == "reversed" else self
        )
