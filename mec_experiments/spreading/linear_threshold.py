"""The linear threshold model (Granovetter 1978; Watts 2002)."""

import numpy as np

from mec_experiments.arrays import Bools, Floats, Ints, kernel, sum_by
from mec_experiments.centralities.ranking import Ranking, selection_sizes
from mec_experiments.evaluation.curves import Curves, curves
from mec_experiments.methods import method
from mec_experiments.networks.network import Network

ROUNDING = 1e-12


@method()
def judge_seeds(
    network: Network,
    ranking: Ranking,
    shared: Floats | None = None,
    *,
    threshold: float | None = None,
    fractions: list[float],
) -> Curves:
    """The activation per fraction, at one threshold or at the `shared` thresholds per node."""
    thresholds = np.full(network.nodes, threshold) if shared is None else shared
    sizes = selection_sizes(network.nodes, fractions)
    active = active_counts(network, ranking.order[: sizes.max()], thresholds)
    return curves({"activation": active[sizes - 1] / network.nodes}, parameter=threshold)


def active_counts(network: Network, seeds: Ints, thresholds: Floats) -> Ints:
    """How many nodes end up active from the first 1, 2, ... seeds.

    The seed sets are nested and no node turns inactive again, so each cascade goes on from the end
    of the one before, and the whole curve reads each link once.
    """
    arcs = network.offsets, network.targets, network.arc_weights
    return _cascades(*arcs, needs(network, thresholds), seeds.astype(np.int64))


def needs(network: Network, thresholds: Floats) -> Floats:
    """The weight of active in-neighbours at which each node turns active; infinite with none."""
    totals = sum_by(network.targets, network.weights, network.nodes)
    if network.weights is not None:
        # Sums of weights depend on their order in the last digits.
        return np.where(totals > 0, thresholds * totals * (1 - ROUNDING), np.inf)
    # The rule compares the quotient: 7 / 25 >= 0.28 holds in floats, and 7 >= 0.28 * 25 does not.
    counts = np.floor(thresholds * totals)
    counts += counts / np.maximum(totals, 1) < thresholds
    return np.where(totals > 0, counts, np.inf)


@kernel
def _cascades(offsets: Ints, targets: Ints, weights: Floats, lacking: Floats, seeds: Ints) -> Ints:
    active: Bools = lacking <= 0
    queue = np.empty(len(lacking), dtype=np.int64)
    head, tail = 0, np.count_nonzero(active)
    queue[:tail] = np.flatnonzero(active)
    counts = np.empty(len(seeds), dtype=np.int64)
    for index, seed in enumerate(seeds):
        if not active[seed]:
            active[seed], queue[tail] = True, seed
            tail += 1
        while head < tail:
            u = queue[head]
            head += 1
            for arc in range(offsets[u], offsets[u + 1]):
                v = targets[arc]
                lacking[v] -= weights[arc]
                if lacking[v] <= 0 and not active[v]:
                    active[v], queue[tail] = True, v
                    tail += 1
        counts[index] = tail
    return counts
