"""Kendall's τ-b and the overlap against an order that comes from samples, with intervals.

Sampling noise shuffles nodes that are nearly equal, which pulls τ towards 0. How far shows in what
happens with only half of the batches of samples.
"""

from dataclasses import dataclass

import numpy as np

from mec_experiments.evaluation.agreement import kendall_tau
from mec_experiments.evaluation.curves import BATCHES, Estimate, t_quantile
from mec_experiments.evaluation.overlap import overlap
from mec_experiments.evaluation.ranking import tiers_of
from mec_experiments.methods import Floats, Ints

SPLITS = 10


@dataclass(frozen=True, eq=False)
class SampledOrder:
    """The nodes' `tiers` over all batches, and in both `halves` of each random split of them.

    `between_halves` is the mean 1 - τ between two halves, and `between_quarters` that between two
    quarters. With too few batches, there are no halves.
    """

    tiers: Ints
    halves: Ints
    between_halves: float
    between_quarters: float


def sampled_order(batches: Floats) -> SampledOrder:
    """All that τ needs and that is the same for every ranking."""
    tiers = tiers_of(batches.sum(axis=0))
    if len(batches) < BATCHES:
        return SampledOrder(tiers, tiers[:0], 1.0, 1.0)
    halves, between_halves, between_quarters = [], 0.0, 0.0
    generator = np.random.default_rng(0)
    for _ in range(SPLITS):
        quarters = [
            batches[rows].sum(axis=0) for rows in np.split(generator.permutation(BATCHES), 4)
        ]
        halves.append([tiers_of(quarters[0] + quarters[1]), tiers_of(quarters[2] + quarters[3])])
        between_halves += _disagreement(*halves[-1]) / SPLITS
        between_quarters += _disagreement(*map(tiers_of, quarters[:2])) / SPLITS
    return SampledOrder(tiers, np.array(halves), between_halves, between_quarters)


def tau_against(order: SampledOrder, tiers: Ints) -> Estimate | None:
    """τ-b between a ranking's tiers and the sampled order, or None if either is all one tie.

    The interval reaches from the value to where endless samples would take it, and a t interval
    over the splits further on both sides.
    """
    value = kendall_tau(tiers, order.tiers)
    if value is None:
        return None
    if not len(order.halves):
        return Estimate(*np.array([[value], [np.nan], [-1.0], [1.0]]))
    in_halves = np.array(
        [[kendall_tau(tiers, half) or 0.0 for half in two] for two in order.halves]
    )
    # This is the error of one half. All samples have up to √2 times less, but hardly any less where
    # it comes from nodes that are nearly equal.
    error = np.sqrt(np.mean((in_halves[:, 0] - in_halves[:, 1]) ** 2) / 2)
    endless = value + _still_to_gain(order, value - in_halves.mean())
    margin = t_quantile(SPLITS) * error
    low, high = min(value, endless) - margin, max(value, endless) + margin
    return Estimate(*np.array([[value], [error], [max(low, -1.0)], [min(high, 1.0)]]))


def overlap_against(order: SampledOrder, ranked: Ints, sizes: Ints) -> Estimate:
    """The overlap of the `ranked` nodes' top with that of the sampled order.

    Noise puts wrong nodes in the sampled top, which lowers a good ranking's overlap. It can gain no
    more than their share, which is less than that by which the tops of two halves differ.
    """
    value = overlap(order.tiers, ranked, sizes)
    if not len(order.halves):
        return Estimate(value, value * np.nan, np.zeros(len(sizes)), np.ones(len(sizes)))
    in_halves = overlap(order.halves, ranked, sizes)
    error = np.sqrt(np.mean((in_halves[:, 0] - in_halves[:, 1]) ** 2, axis=0) / 2)
    first, second = order.halves[0]
    unsettled = 1 - overlap(first, np.argsort(second, kind="stable"), sizes)
    margin = t_quantile(SPLITS) * error
    low, high = value - margin, value + unsettled + margin
    return Estimate(value, error, np.maximum(low, 0), np.minimum(high, 1))


def _still_to_gain(order: SampledOrder, last_gain: float) -> float:
    """What τ gains in all further doublings of the samples, from what it gained in the last.

    Each doubling shrinks the disagreement between independent samples by about one factor, and the
    bias at least as fast, so the gains are bounded by a geometric series. No ranking can gain more
    than the sampled order differs from the true one, which is less than two halves differ.
    """
    most, shrinkage = order.between_halves, order.between_quarters - order.between_halves
    if abs(last_gain) >= shrinkage:
        return float(np.sign(last_gain)) * most
    return last_gain * most / shrinkage


def largest_bias(batches: Floats) -> float:
    """About how far below 1 the true order's τ would be. Any other ranking loses less.

    Two halves of the samples differ by twice the noise that all of them together have.
    """
    first, second = (tiers_of(half.sum(axis=0)) for half in np.split(batches, 2))
    return _disagreement(first, second) / 2


def _disagreement(first: Ints, second: Ints) -> float:
    if np.array_equal(first, second):
        return 0.0
    return 1 - (kendall_tau(first, second) or 0.0)
