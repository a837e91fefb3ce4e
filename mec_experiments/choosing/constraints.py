"""What may be picked. An *item* is a node, or a link by its place in `Network.link_list`."""

import math
import sys
from dataclasses import dataclass, field

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints

NONE: Ints = np.zeros(0, dtype=np.int64)
ROUNDING = 1e-12  # so that the costs 0.1 and 0.2 fit under a cap of 0.3


@dataclass(frozen=True, eq=False)
class Constraints:
    """At most so many picks, among the `candidates`, whose `costs` add up to `max_cost` at most.

    Those that are in place `already` count against neither limit. With `sizes`, an order is judged
    by its first so many.
    """

    most: int
    sizes: Ints | None = None
    candidates: Bools | None = None
    already: Ints = field(default_factory=NONE.copy)
    costs: Floats | None = None
    max_cost: float = math.inf
    on_links: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether only the number of picks is limited."""
        return self.candidates is None and self.costs is None and not len(self.already)

    @property
    def cap(self) -> float:
        if math.isinf(self.max_cost):
            return math.inf
        return min(float(self.max_cost) * (1 + ROUNDING), sys.float_info.max)

    @property
    def excluded(self) -> Ints:
        """Those that are neither candidates nor in place."""
        if self.candidates is None:
            return NONE
        return np.setdiff1d(np.flatnonzero(~self.candidates), self.already)

    def items(self, network: Network) -> int:
        return network.links if self.on_links else network.nodes

    def prices(self, network: Network) -> Floats:
        """Each item's cost, which is 1 without costs, and infinite if it cannot be picked."""
        prices = np.ones(self.items(network)) if self.costs is None else self.costs.copy()
        if self.candidates is not None:
            prices[~self.candidates] = np.inf
        prices[self.already] = np.inf
        prices[prices > self.cap] = np.inf
        return prices

    def cost_of(self, picks: Ints) -> float:
        """It is infinite if no float can hold it."""
        if self.costs is None:
            return len(picks)
        try:
            return math.fsum(self.costs[picks].tolist())
        except OverflowError:
            return math.inf

    def comparable_cost(self, picks: Ints) -> tuple[float, float]:
        """The cost, and for those that are infinite, the same in a far larger unit."""
        cost = self.cost_of(picks)
        if self.costs is None or math.isfinite(cost):
            return cost, 0.0
        return cost, math.fsum((self.costs[picks] / 2.0**64).tolist())

    def money_left(self, picks: Ints) -> float:
        return math.inf if math.isinf(self.max_cost) else self.cap - self.cost_of(picks)

    def allows(self, picks: Ints) -> bool:
        """Whether some candidates keep within both limits."""
        return len(picks) <= self.most and self.cost_of(picks) <= self.cap

    def filled(self, picks: Ints, order: Ints, prices: Floats) -> Ints:
        """The picks, and then each further item of the order for which there is still room."""
        order = order[np.isfinite(prices[order]) & ~np.isin(order, picks)].astype(np.int64)
        room = self.most - len(picks)
        if math.isinf(self.max_cost):
            return np.append(picks, order[:room])
        taken: list[int] = []
        left = self.money_left(picks)
        for item, price in zip(order.tolist(), prices[order].tolist(), strict=True):
            if len(taken) == room:
                break
            if price <= left:
                taken.append(item)
                left -= price
        return np.append(picks, np.array(taken, dtype=np.int64))

    def cost_powers(self) -> tuple[float, ...]:
        """A greedy search should try ranking items by gain / cost^power, for each of these powers.

        Gain per cost alone can be arbitrarily bad, and the better of that and plain gain cannot
        (Leskovec et al. 2007).
        """
        return (0.0,) if self.costs is None else (0.0, 0.5, 1.0)


def cost_factors(prices: Floats, cost_power: float) -> Floats:
    """1 / cost^power, to multiply each item's gain by.

    It is large for an item that is free, and 0 for one that is barred.
    """
    allowed = np.isfinite(prices)
    paid = prices[allowed & (prices > 0)]
    cheapest, dearest = (float(paid.min()), float(paid.max())) if len(paid) else (1.0, 1.0)
    # Prices may span 600 powers of ten. In this unit, a gain times its factor is still a float.
    unit = min(dearest, cheapest * 1e200)
    free = min(1e-12, cheapest / unit / 1000)
    return np.where(
        allowed, np.maximum(np.minimum(prices, unit * 1e290) / unit, free) ** -cost_power, 0
    )
