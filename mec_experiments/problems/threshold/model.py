"""The linear threshold model (Granovetter 1978; Watts 2002)."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Curves, curves
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Floats, Ints, OnDriver, derive_seed, kernel, method, sum_by
from mec_experiments.reading.file import file_for
from mec_experiments.reading.item_tables import read_node_values

ROUNDING = 1e-12


@method()
def judge_seeds(
    network: Network,
    ranking: Ranking,
    per_node: Floats | None = None,
    *,
    threshold: float | None = None,
    fractions: list[float],
) -> Curves:
    """The activation per fraction, at one threshold or at thresholds `per_node`."""
    thresholds = node_thresholds(network, threshold, per_node)
    sizes = selection_sizes(network.nodes, fractions)
    active = active_counts(network, ranking.order[: sizes.max()], thresholds)
    return curves({"activation": active[sizes - 1] / network.nodes}, parameter=threshold)


def node_thresholds(network: Network, threshold: float | None, per_node: Floats | None) -> Floats:
    return np.full(network.nodes, threshold, dtype=np.float64) if per_node is None else per_node


def active_counts(network: Network, seeds: Ints, thresholds: Floats) -> Ints:
    """How many nodes end up active from the first 1, 2, ... seeds.

    The seed sets are nested and no node turns inactive again, so each cascade goes on from the end
    of the one before, and the whole curve reads each link once.
    """
    network = summable(network, thresholds)
    arcs = network.offsets, network.targets, network.weights
    return cascades(*arcs, needs(network, thresholds), seeds.astype(np.int64))[0]


def active_values(network: Network, lacking: Floats, seeds: Ints, values: Floats | None) -> Floats:
    """The summed value of the active nodes after 1, 2, ... seeds. `lacking` is used up."""
    arcs = network.offsets, network.targets, network.weights
    counts, active = cascades(*arcs, lacking, seeds.astype(np.int64))
    return counts.astype(np.float64) if values is None else np.cumsum(values[active])[counts - 1]


def summable(network: Network, thresholds: Floats) -> Network:
    """The same process, with weights whose sums neither overflow nor swallow a link that counts.

    At threshold 1 a node waits for every in-neighbour, so raising a tiny weight changes nothing.
    """
    network, unanimous = network.rescaled(), thresholds == 1
    if network.weights is None or not unanimous.any():
        return network
    least = 1e3 * ROUNDING * sum_by(network.targets, network.weights, network.nodes)
    least[~unanimous] = 0
    return network.with_weights(np.maximum(network.weights, least[network.targets]))


def needs(network: Network, thresholds: Floats) -> Floats:
    """The weight of active in-neighbours at which each node turns active; infinite with none."""
    if network.weights is not None:
        totals = sum_by(network.targets, network.weights, network.nodes)
        # Sums of weights depend on their order in the last digits.
        return np.where(totals > 0, thresholds * totals * (1 - ROUNDING), np.inf)
    if network.directed:
        totals = sum_by(network.targets, None, network.nodes)
    else:
        totals = np.diff(network.offsets).astype(np.float64)
    # The rule compares the quotient: 7 / 25 >= 0.28 holds in floats, and 7 >= 0.28 * 25 does not.
    counts = np.floor(thresholds * totals)
    counts[counts / np.maximum(totals, 1) < thresholds] += 1
    return np.where(totals > 0, counts, np.inf)


@kernel
def cascades(
    offsets: Ints, targets: Ints, weights: Floats | None, lacking: Floats, seeds: Ints
) -> tuple[Ints, Ints]:
    """The number of active nodes after each seed, and those nodes in the order of their turning.

    `lacking` starts as the needs, and is used up. An active node is marked by NaN there, so that
    `<= 0` holds only once for each node.
    """
    unseeded = np.flatnonzero(lacking <= 0)
    queue = np.empty(len(lacking), dtype=np.int64)
    head, tail = 0, len(unseeded)
    queue[:tail], lacking[unseeded] = unseeded, np.nan
    counts = np.empty(len(seeds), dtype=np.int64)
    for index, seed in enumerate(seeds):
        if not np.isnan(lacking[seed]):
            lacking[seed], queue[tail] = np.nan, seed
            tail += 1
        while head < tail:
            u = queue[head]
            head += 1
            for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
                v = np.uint32(targets[arc])
                lacking[v] -= 1.0 if weights is None else weights[arc]
                if lacking[v] <= 0:
                    lacking[v], queue[tail] = np.nan, v
                    tail += 1
        counts[index] = tail
    return counts, queue[:tail]


@method(OnDriver())
def thresholds_from_file(network: Network, *, path: str, network_name: str) -> Floats:
    """Read a table of node and threshold."""
    return read_node_values(network, file_for(path, network_name), "threshold", low=0, high=1)


@method()
def draw_thresholds(
    network: Network, *, distribution: str, shape: list[float], seed: int
) -> Floats:
    """Draw each node's threshold. All rankings meet the same draw."""
    generator = np.random.default_rng(derive_seed(seed, "thresholds"))
    return np.asarray(getattr(generator, distribution)(*shape, size=network.nodes))
