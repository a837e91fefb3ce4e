"""An order of removal that keeps the largest component small all the way."""

from collections.abc import Iterator

import numpy as np

from mec_experiments.choosing.effort import more_if_small
from mec_experiments.communities.modularity import rough_modules
from mec_experiments.data.network import Network
from mec_experiments.methods import Ints, Size, derive_seed
from mec_experiments.methods.progress import steps
from mec_experiments.problems.fragmentation.orders.cuts import cover, tightened
from mec_experiments.problems.fragmentation.orders.forest import largest_sizes
from mec_experiments.problems.fragmentation.orders.windows import improve
from mec_experiments.problems.threshold.search.target_sets import smallest_target_set

RESOLUTIONS = (0.1, 0.3, 1.0, 3.0, 10.0)
SMALL = 200_000


def search_seconds(size: Size, passes: float, **_: object) -> float:
    return (50 + more_if_small(passes, size, SMALL)) * (1e-3 + 1e-6 * size.links)


def removal_order(network: Network, passes: int, counted: int, seed: int) -> Ints:
    """Several starts race. The best gets `passes` with new cuts, and then as many of annealing.

    Ignores directions and weights. A small network gets up to ten times the passes. Orders are
    chosen by their area while up to `counted` nodes are out.
    """
    both = network.without_self_loops().undirected()
    search = _Search(both.with_weights(None), counted, seed)
    passes = more_if_small(passes, both.size, SMALL)
    orders, lap = list(search.starts()), max(1, passes // 32)
    while len(orders) > 1:  # the better half goes on to a lap of three times the passes
        areas = [search.improved(orders[i], lap) for i in steps("racing starts", len(orders))]
        places = np.argsort(areas, kind="stable")
        orders = [orders[place] for place in places[: len(orders) // 2]]
        lap *= 3
    best, rounds = orders[0], max(1, passes // 5)
    for _ in steps("moving cuts", rounds):
        area, other = search.improved(best, 2), search.recut(best)
        best = other if search.improved(other, 3) < area else best
    other = best.copy()
    for done in steps("annealing the order", rounds):
        search.improved(other, 5, slack=max(0.0, 1 - 1.2 * (done + 1) / rounds) ** 2)
    best = min(best, other, key=lambda order: search.improved(order, 1))
    return best[::-1]


class _Search:
    """Its orders put nodes back, so they begin with the node that is removed last.

    An order's *area* is the size of the largest component, summed over the removals that count.
    """

    def __init__(self, network: Network, counted: int, seed: int) -> None:
        self._counted = 1 + counted
        self._network, self._arcs = network, (network.offsets, network.targets)
        self._random = np.random.default_rng(derive_seed(seed, "dismantling"))

    def starts(self) -> Iterator[Ints]:
        """Hubs first; nodes on cycles first (Braunstein et al. 2016); cuts between modules."""
        network, degrees = self._network, np.diff(self._network.offsets)
        yield self._completed(np.zeros(0, dtype=np.int32))
        if not network.links:
            return
        # With these out, each other node is in turn left with one neighbour at most.
        cyclic = smallest_target_set(network, degrees - 1.0, 4, self._seed(), swaps=0)
        yield self._completed(cyclic[np.argsort(-degrees[cyclic], kind="stable")])
        for step in steps("finding cuts", len(RESOLUTIONS)):
            modules = rough_modules(network, RESOLUTIONS[step], self._seed())
            modules[cover(*self._arcs, modules, 0.9 * degrees / degrees.max())] = -1
            cut = self._tightened(modules, 50)
            yield self._completed(cut[np.argsort(-degrees[cut], kind="stable")])

    def improved(self, order: Ints, passes: int, slack: float = 0.0) -> int:
        """Improve the order in place, and return its area.

        Windows have random widths, and begin about where the largest component starts to grow.
        """
        nodes, draw = len(order), self._random.random
        for done in range(passes):
            if done % 8 == 0:
                curve = largest_sizes(*self._arcs, order)
                start = min(nodes - 1, int(np.searchsorted(curve, max(2, curve[-1] // 50))))
            width = 4 * (min(nodes, 4 * (nodes - start)) / 4) ** draw() ** 0.5
            first = max(0, start - width * draw())
            widths = width * (0.5 + draw(int(2 * (nodes - first) / width) + 2))
            bounds = np.minimum(first + np.append(0, np.cumsum(widths)), nodes).astype(np.int64)
            improve(*self._arcs, order, np.unique(bounds), 2, self._seed(), slack)
        return int(largest_sizes(*self._arcs, order)[-self._counted :].sum())

    def recut(self, order: Ints) -> Ints:
        """Anneal the nodes that are out at some point. That moves a cut, which no window can."""
        network, curve = self._network, largest_sizes(*self._arcs, order)
        count = int(np.searchsorted(curve, curve[-1] * (0.02 + 0.9 * self._random.random() ** 2)))
        present = np.ones(len(order), dtype=np.bool_)
        present[order[count:]] = False
        if not count or not np.diff(network.offsets)[~present].all():
            return order.copy()
        groups = network.keep_arcs(present[network.sources] & present[network.targets]).components()
        out = np.isin(order, self._tightened(np.where(present, groups, -1).astype(np.int64), 10))
        order = np.append(order[~out], order[out])
        bounds = np.array([len(order) - out.sum(), len(order)])
        improve(*self._arcs, order, bounds, 3, self._seed(), 0.0)
        return order

    def _tightened(self, groups: Ints, reads: int) -> Ints:
        """The price of large groups is drawn around that at which they weigh as much as the cut."""
        squares = max(1.0, (np.bincount(groups[groups >= 0]) ** 2.0).sum())
        price = 2 * self._random.random() ** 2 * np.count_nonzero(groups < 0) / squares
        return tightened(
            *self._arcs, groups, price, reads * len(self._network.targets), self._seed()
        )

    def _completed(self, cut: Ints) -> Ints:
        """Remove the cut, and then nodes by falling degree until no link is left."""
        network, nodes = self._network, self._network.nodes
        left = np.ones(nodes, dtype=np.bool_)
        left[cut] = False
        rest = network.keep_arcs(left[network.sources] & left[network.targets])
        ties = 0.9 * self._random.random(nodes)
        hubs = cover(rest.offsets, rest.targets, np.arange(nodes), ties)
        left[hubs] = False
        order = np.concatenate((np.flatnonzero(left), hubs[::-1], cut[::-1])).astype(np.int32)
        bounds = np.array([left.sum(), nodes - len(cut), nodes])
        improve(*self._arcs, order, bounds, 3, self._seed(), 0.0)
        return order

    def _seed(self) -> int:
        return int(self._random.random() * 2**30) + 1
