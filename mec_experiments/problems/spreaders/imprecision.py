"""The imprecision function (Kitsak et al. 2010), and an interval for its true value.

Nodes share samples, so all errors come from how sums vary between batches of samples. The batches
hold whole numbers, which makes those sums exact on any machine.
"""

from dataclasses import dataclass

import numpy as np

from mec_experiments.evaluation.curves import BATCHES, LEVEL, NORMAL, Estimate, t_quantile
from mec_experiments.methods import Floats, Ints
from mec_experiments.methods.arrays import share_of

UNSCORED = 5  # batches that only ever choose nodes
HALVES = 200


@dataclass(frozen=True, eq=False)
class Strongest:
    """Summed outbreaks of the strongest nodes, with a column per size of the selection.

    `seen` has a row per batch, for the nodes that lead over all batches. `unseen` has a row per
    later batch, for the nodes that led before it. `halves` has a row per random half of the
    batches, for the nodes that lead in that half.
    """

    seen: Floats
    unseen: Floats
    halves: Floats


def strongest(batches: Floats, sizes: Ints) -> Strongest:
    """All that imprecision needs and that is the same for every ranking."""
    most = int(sizes.max())
    seen = _sums(batches, _leaders(batches.sum(axis=0), most), sizes)
    if len(batches) < BATCHES:
        return Strongest(seen, seen[:0], seen[:0])
    unseen, so_far = [], batches[:UNSCORED].sum(axis=0)
    for batch in batches[UNSCORED:]:
        unseen.append(_sums(batch, _leaders(so_far, most), sizes))
        so_far += batch
    tops = (np.partition(half @ batches, -most)[-most:] for half in _halves())
    halves = [np.cumsum(np.sort(top)[::-1])[sizes - 1] for top in tops]
    return Strongest(seen, np.array(unseen), np.array(halves))


def imprecision(batches: Floats, best: Strongest, order: Ints, sizes: Ints) -> Estimate:
    """1 - (power of the top nodes) / (power of as many truly best nodes).

    The value takes the nodes that lead in the samples for the truly best. They are partly there
    by luck, so it is too high, and its standard error does not show that. The interval does:

    - Nodes that were chosen before the batch that scores them have no luck, and are at most as
      strong as the truly best. They give the lower end.
    - In any half of the batches, the leaders are at least as strong as the truly best. Their
      spread over random halves gives the upper end.
    """
    chosen = _sums(batches, order[: sizes.max()], sizes)
    value, error = _shortfall(chosen, best.seen)
    if len(batches) < BATCHES:
        return Estimate(value, error, np.zeros(len(sizes)), np.ones(len(sizes)))
    unlucky, its_error = _shortfall(chosen[UNSCORED:], best.unseen)
    low = unlucky - t_quantile(BATCHES - UNSCORED - 1) * its_error
    lucky = np.quantile(1 - share_of(_halves() @ chosen, best.halves), 1 - LEVEL / 2, axis=0)
    high = value + (lucky - value) * t_quantile(BATCHES - 1) / NORMAL
    return Estimate(value, error, np.clip(low, 0, value), np.clip(high, value, 1))


def _leaders(totals: Floats, count: int) -> Ints:
    contenders = np.flatnonzero(totals >= np.partition(totals, -count)[-count])
    return contenders[np.argsort(-totals[contenders], kind="stable")[:count]]


def _sums(outbreaks: Floats, nodes: Ints, sizes: Ints) -> Floats:
    return np.cumsum(outbreaks[..., nodes], axis=-1)[..., sizes - 1]


def _halves() -> Floats:
    """Rows of 0 and 1 that each pick half of the batches. The same ones always serve."""
    draws = np.random.default_rng(0).random((HALVES // 2, BATCHES))
    picked = draws < np.median(draws, axis=1, keepdims=True)
    return np.concatenate((picked, ~picked)).astype(np.float64)


def _shortfall(chosen: Floats, best: Floats) -> tuple[Floats, Floats]:
    """1 - the ratio of the sums over batches, and its standard error for fixed sets of nodes.

    Under SIS the best nodes may have no outbreak left, and nothing falls short of that.
    """
    whole, count = best.sum(axis=0), len(best)
    ratio = np.where(whole > 0, share_of(chosen.sum(axis=0), whole), 1.0)
    if count < 2:
        return 1 - ratio, ratio * np.nan
    spread = ((chosen - ratio * best) ** 2).sum(axis=0) * count / (count - 1)
    return 1 - ratio, share_of(np.sqrt(spread), whole)
