"""How well a ranking separates the yeses from the noes, with 95 % intervals.

The intervals take the labelled nodes for an independent sample of such nodes.
"""

import numpy as np

from mec_experiments.evaluation.curves import NORMAL, Estimate
from mec_experiments.methods import Floats

ROC_POINTS = 101


def roc_area(yes: Floats, no: Floats) -> Estimate:
    """From the counts in each tier, best first. The variance is that of DeLong et al. (1988)."""
    noes_below = 1 - (np.cumsum(no) - no / 2) / no.sum()
    yeses_above = (np.cumsum(yes) - yes / 2) / yes.sum()
    area = (no * (np.cumsum(yes) - yes / 2)).sum() / (yes.sum() * no.sum())
    variance = sum(
        (counts * (placements - area) ** 2).sum() / counts.sum() / max(1, counts.sum() - 1)
        for counts, placements in ((yes, noes_below), (no, yeses_above))
    )
    # As many trials as give that variance. A perfect split is as sure as its smaller class.
    fewer = min(yes.sum(), no.sum())
    trials = area * (1 - area) / variance if variance > 0 and fewer > 1 else fewer
    return wilson(np.array([area]), np.array([trials]))


def average_precision(yes: Floats, no: Floats) -> Estimate:
    """As in scikit-learn. Each yes is one trial (Boyd, Eng and Page 2013)."""
    average = (yes * np.cumsum(yes) / np.maximum(np.cumsum(yes + no), 1)).sum() / yes.sum()
    return wilson(np.array([average]), np.array([yes.sum()]))


def wilson(shares: Floats, trials: Floats) -> Estimate:
    """Wilson's interval, which stays wide at 0 and 1."""
    variance, pull = shares * (1 - shares) / trials, NORMAL**2 / trials
    centre = (shares + pull / 2) / (1 + pull)
    half = NORMAL * np.sqrt(np.maximum(variance, 0) + pull / (4 * trials)) / (1 + pull)
    low, high = np.clip(centre - half, 0, shares), np.clip(centre + half, shares, 1)
    return Estimate(shares, np.sqrt(np.maximum(variance, 0)), low, high)


def roc_curve(yes: Floats, no: Floats) -> tuple[Floats, Floats]:
    """The true positive rate at even steps of the false one. A tier is a straight stretch."""
    false, true = (np.append(0, np.cumsum(counts)) / counts.sum() for counts in (no, yes))
    steps = np.linspace(0, 1, ROC_POINTS)
    last = np.minimum(np.searchsorted(false, steps, side="right"), len(false)) - 1
    following = np.minimum(last + 1, len(false) - 1)
    width = false[following] - false[last]
    along = (steps - false[last]) / np.where(width > 0, width, 1)
    return steps, true[last] + along * (true[following] - true[last])
