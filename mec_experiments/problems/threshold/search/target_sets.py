"""A small set of seeds from which a threshold cascade reaches every node (Chen 2009)."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, derive_seed, kernel
from mec_experiments.methods.progress import steps
from mec_experiments.problems.threshold.search.activation_order import anneal_order, neighbours_of
from mec_experiments.problems.threshold.search.greedy_seeds import units_of
from mec_experiments.problems.threshold.search.merits import merit_of, summed
from mec_experiments.problems.threshold.search.trial_cascades import Arcs, arcs_of, losses

SWEEPS, SWAPS = 20, 10
HOT, COLD = 0.1, 0.02
STAGE = 20  # the rounds of one cooling from HOT to COLD
READS = 400  # how often a round's pruning may read each arc, on average
BARRED = 2.0  # the price of a node that is no candidate, for each in-neighbour that it needs


def smallest_target_set(
    network: Network,
    needs: Floats,
    rounds: int,
    seed: int,
    swaps: int = SWAPS,
    reads_to_prune: float = np.inf,
    wanted: Bools | None = None,
    prices: Floats | None = None,
) -> Ints:
    """Each round anneals the order of activation. After every few, seeds are swapped for hubs.

    Both end by dropping each seed that the others make needless, the least connected first. If
    that reads more arcs than `reads_to_prune`, the rest stay.

    It is enough to activate the `wanted` nodes, if any are given. With `prices` the set is cheap
    rather than small, and has no node whose price is infinite.
    """
    arcs, neighbours = arcs_of(network), neighbours_of(network)
    random = np.random.default_rng(derive_seed(seed, "target set"))
    degrees = np.diff(network.offsets) + random.random(network.nodes)
    is_allowed = np.ones(network.nodes, np.bool_) if prices is None else np.isfinite(prices)
    hubs = np.argsort(-degrees)
    spares = hubs = hubs[is_allowed[hubs]]
    if wanted is not None:
        spares = hubs[np.argsort(~wanted[hubs], kind="stable")]
    if prices is not None:
        prices = _for_annealing(network, needs, prices)

    def expense(seeds: Ints) -> float:
        return summed(prices, seeds, 0, len(seeds))

    def pruned(seeds: Ints) -> tuple[Ints, int]:
        lost, reads = losses(arcs, needs, seeds, 0, reads_to_prune, wanted)
        return _cascade(arcs, needs, wanted, seeds[lost > 0], spares)[1], reads

    _, needed_hubs = _cascade(arcs, needs, wanted, hubs[:0], spares)
    best, _ = pruned(needed_hubs[::-1].copy())
    current = best
    reads_per_round = min(READS * (len(network.targets) + network.nodes), reads_to_prune)
    reads_left = 0.0
    for done in steps("annealing", rounds):
        stage, in_stage = min(STAGE, rounds - done // STAGE * STAGE), done % STAGE + 1
        reads_left += reads_per_round
        temperature = HOT + (COLD - HOT) * in_stage / stage
        order, _ = _cascade(arcs, needs, wanted, current, spares)
        lacking = anneal_order(
            neighbours,
            needs,
            wanted,
            prices,
            order,
            SWEEPS,
            temperature,
            int(random.random() * 2**53),
        )
        current = hubs[lacking[hubs] > 0][::-1].copy()
        # Where pruning is dear, some rounds go without, which saves half for the swaps.
        if 2 * reads_left < reads_per_round * in_stage and in_stage < stage:
            continue
        current, reads = pruned(current)
        reads_left -= reads
        best = min(current, best, key=expense)
        if in_stage < stage:
            continue
        for _ in range(swaps * stage if len(best) else 0):
            if reads_left < 0:
                break
            merits = blurred(degrees, random) * is_allowed
            old = best[np.argsort(merits[best])]
            merits[best] = -1
            count = min(1 + int(random.random() * len(best) / 8), len(degrees) - len(best))
            new = np.sort(np.argpartition(-merits, count)[:count])
            swapped, reads = pruned(np.append(old, new[is_allowed[new]]))
            best = min(swapped, best, key=expense)
            reads_left -= reads
        current, reads_left = best, min(reads_left, 0)
    return best[np.argsort(-degrees[best])]


def _for_annealing(network: Network, needs: Floats, prices: Floats) -> Floats:
    """Finite prices, in units of a usual one, as the temperatures are."""
    paid = np.sort(prices[np.isfinite(prices) & (prices > 0)])
    usual = float(paid[len(paid) // 2]) if len(paid) else 1.0
    in_neighbours = np.clip(needs / np.maximum(units_of(network), 1e-290), 1, network.nodes)
    capped = np.minimum(prices, 1e6 * usual) / usual
    return np.where(np.isfinite(prices), capped, BARRED * in_neighbours)


def blurred(degrees: Floats, random: np.random.Generator) -> Floats:
    """Degrees with noise, whose strength differs from call to call."""
    return np.asarray(degrees * (0.02 + random.random(len(degrees))) ** (2 * random.random()))


@kernel
def _cascade(
    arcs: Arcs, needs: Floats, wanted: Bools | None, seeds: Ints, spares: Ints
) -> tuple[Ints, Ints]:
    """Activate the wanted nodes. Whenever the cascade halts, the first inactive spare is a seed.

    Returns the nodes in the order in which they turned active, and all the seeds.
    """
    offsets, targets, weights = arcs
    lacking, order = needs.copy(), np.empty(len(needs), dtype=np.int64)
    lacking[seeds] = np.nan  # which never compares as met
    first = np.concatenate((seeds, np.flatnonzero(lacking <= 0)))
    count = len(first)
    order[:count], lacking[first] = first, np.nan
    added, spare = np.zeros(len(needs), dtype=np.bool_), 0
    missing = len(needs) if wanted is None else wanted.sum()
    for head in range(len(needs)):
        if head == count:
            if not missing:
                break
            while np.isnan(lacking[spares[spare]]):
                spare += 1
            order[count], added[count] = spares[spare], True
            lacking[spares[spare]] = np.nan
            count += 1
        missing -= merit_of(wanted, order[head])
        for arc in range(offsets[order[head]], offsets[order[head] + 1]):
            lacking[targets[arc]] -= weights[arc]
            if lacking[targets[arc]] <= 0:
                order[count], lacking[targets[arc]] = targets[arc], np.nan
                count += 1
    return order[:count], np.concatenate((seeds, order[added]))
