"""Seeds for the linear threshold model: greedy (after Kempe et al. 2003), then revised."""

import numpy as np

from mec_experiments.choosing.effort import more_if_small
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, Size, derive_seed
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.progress import steps
from mec_experiments.problems.threshold.model import active_counts, needs, summable
from mec_experiments.problems.threshold.search.greedy_seeds import all_for_free, extend, units_of
from mec_experiments.problems.threshold.search.target_sets import blurred, smallest_target_set
from mec_experiments.problems.threshold.search.trial_cascades import (
    Arcs,
    Cascade,
    arcs_of,
    losses,
    start,
)

# How much to favour seeds that a cascade would hardly reach by itself. No one value suits all
# networks, so each is tried.
BIASES = (0.0, 0.5, 1.0)
READS = 150  # how often a revision may read each arc, on average


def search_seconds(size: Size, revisions: float, **_: object) -> float:
    return (4 + more_if_small(revisions, size)) * (2e-3 + 3e-6 * size.links + 3e-6 * size.nodes)


def seed_order(
    network: Network, thresholds: Floats, sizes: Ints, revisions: int, seed: int
) -> Ints:
    """Seeds that activate all in the end, and many at these `sizes` and between them.

    A revision replaces a run of seeds, fills up again greedily, and stays if it is no worse.
    """
    search = _Search(summable(network, thresholds), thresholds, sizes, seed)
    starts = {bias: search.extended(sizes[:0], bias) for bias in BIASES}
    bias = max(BIASES, key=lambda bias: search.area(starts[bias]))
    best = starts[bias]
    for revision in steps("revising", revisions if len(best) > 1 else 0):
        if search.reads > READS * revisions * len(network.targets):
            break
        first, last = search.run_of(best) if revision else (0, len(best))
        drawn_bias = BIASES[search.random.integers(len(BIASES))]
        if revision % 3:
            head = search.swapped(best, first, last, drawn_bias if revision % 3 == 1 else None)
        else:
            head = search.annealed(best, first, last)
        refilled = search.extended(head, drawn_bias, min(search.most, 2 * last))
        rivals = [search.extended(np.append(top, best[last:]), bias) for top in (head, refilled)]
        best = max(*rivals, best, key=search.area)
    return search.extended(best, bias, network.nodes)


class _Search:
    """The moves on an order of seeds. A *run* is `seeds[first:last]`."""

    def __init__(self, network: Network, thresholds: Floats, sizes: Ints, seed: int) -> None:
        self._network, self._thresholds, self._sizes = network, thresholds, sizes
        self._arcs, self._needs = arcs_of(network), needs(network, thresholds)
        self._units, self._offer = (
            units_of(network),
            all_for_free(np.argsort(tie_order(network, seed))),
        )
        self.random = np.random.default_rng(derive_seed(seed, "revisions"))
        self.most, self.reads = int(sizes.max()), 0

    def extended(self, seeds: Ints, bias: float, limit: int | None = None) -> Ints:
        stop_if_abandoned()
        fixed = self._arcs, self._needs, self._units, self._offer
        return extend(*fixed, seeds.astype(np.int64), limit or self.most, bias, None)

    def area(self, seeds: Ints) -> float:
        """The mean number of active nodes at the `sizes`, plus that over all numbers of seeds."""
        curve = self._curve(seeds)
        return float(curve[self._sizes - 1].mean() + curve[: self.most].mean())

    def run_of(self, seeds: Ints) -> tuple[int, int]:
        """Draw a run. Most end early, while many nodes are inactive. Half begin at the top."""
        inactive = self._network.nodes - self._curve(seeds)[: len(seeds)]
        bounds, draw = np.cumsum(np.sqrt(inactive + 1.0)), self.random.random
        last = min(len(seeds), 2 + int(1.3 * np.searchsorted(bounds, draw() * bounds[-1])))
        return int((last - 1) * max(0.0, 2 * draw() - 1)), last

    def annealed(self, seeds: Ints, first: int, last: int) -> Ints:
        """Replace the run by a small target set for the nodes that it activates."""
        lacking, before, _ = self._cascade(seeds[:first])
        inside = self._cascade(seeds[:last]).active & ~before
        part, lacking = self._network.keep_nodes(inside), lacking[inside]
        found = smallest_target_set(part, lacking, 2, int(self.random.integers(2**30)))
        self.reads += READS * len(part.targets)
        order = self._peeled(arcs_of(part), lacking, found[::-1].copy())
        return np.append(seeds[:first], np.flatnonzero(inside)[order])

    def swapped(self, seeds: Ints, first: int, last: int, bias: float | None) -> Ints:
        """Add greedy seeds, or hubs if there is no `bias`. Drop those that then earn too little."""
        new: Ints
        hubs = blurred(np.diff(self._network.offsets) + 1.0, self.random)
        count = 1 + int(self.random.random() * (last - first) / 4)
        run = seeds[first:last][np.argsort(hubs[seeds[first:last]])]
        if bias is None:
            hubs[seeds[:last]] = -1
            new = np.argsort(-hubs)[: min(count, len(hubs) - last)]
        else:
            new = self.extended(seeds[:last], bias, last + count)[last:]
        lacking, before, _ = self._cascade(seeds[:first])
        # The rest happens among the nodes that the seeds before the run leave inactive.
        numbers = np.flatnonzero(~before)
        arcs, lacking = arcs_of(self._network.keep_nodes(~before)), lacking[numbers]
        run = numbers.searchsorted(np.append(run, new[~before[new]]))
        gains = np.diff(self._curve(seeds), prepend=0)[last // 2 : last + last // 2]
        tolerance = int(2 * self.random.random() * np.median(gains))
        run = run[self._losses(arcs, lacking, run, tolerance) > tolerance]
        return np.append(seeds[:first], numbers[self._peeled(arcs, lacking, run)])

    def _cascade(self, seeds: Ints) -> Cascade:
        return start(self._arcs, self._needs, seeds)[0]

    def _curve(self, seeds: Ints) -> Ints:
        counts = active_counts(self._network, seeds, self._thresholds)
        return np.append(counts, np.full(self.most, self._network.nodes))

    def _losses(self, arcs: Arcs, needs: Floats, seeds: Ints, tolerance: int) -> Ints:
        lost, reads = losses(arcs, needs, seeds, tolerance, np.inf, None)
        self.reads += reads
        return lost

    def _peeled(self, arcs: Arcs, needs: Floats, seeds: Ints) -> Ints:
        """Order seeds from the last to the first, by dropping those whose loss is least."""
        dropped, limit = [seeds[:0]], self.reads + 4 * READS * len(self._network.targets)
        while len(seeds) and self.reads <= limit:
            lost = self._losses(arcs, needs, seeds, -1)
            seeds, lost = seeds[np.argsort(lost, kind="stable")], np.sort(lost)
            tolerance, kept = int(lost[len(seeds) // 8]), np.arange(len(seeds)) > 0
            # Once a seed of a large cascade goes, the others' losses are out of date.
            if tolerance <= min(2 * lost[0] + 2, len(seeds)):
                kept &= self._losses(arcs, needs, seeds, tolerance) > tolerance
            dropped.append(seeds[~kept])
            seeds = seeds[kept]
        return np.concatenate((*dropped, seeds))[::-1]
