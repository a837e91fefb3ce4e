"""Intervals and tests for rankings compared over several networks (Demšar 2006)."""

import numpy as np

from mec_experiments.arrays import Floats

LEVEL = 0.05


def mean_interval(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """Each column's mean and the ends of its 95 % t interval, which are NaN for a single row."""
    mean, count = samples.mean(axis=0), len(samples)
    if count < 2:
        return mean, mean * np.nan, mean * np.nan
    from scipy.special import stdtrit

    half = stdtrit(count - 1, 1 - LEVEL / 2) * samples.std(axis=0, ddof=1) / np.sqrt(count)
    return mean, mean - half, mean + half


def places(results: Floats) -> Floats:
    """Each result's place within its row, 1 for the highest. Ties share their mean place."""
    results = results.round(12)
    higher = (results[:, None, :] > results[:, :, None]).sum(axis=2)
    equal = (results[:, None, :] == results[:, :, None]).sum(axis=2)
    return np.asarray(higher + (equal + 1) / 2)


def networks_needed(rankings: int) -> int:
    """The fewest networks on which winning everywhere would be significant."""
    return 1 + int(np.ceil(np.log2(max(1, rankings - 1) / LEVEL)))


def friedman(results: Floats) -> float:
    """The p-value that the columns do not differ, with rows as blocks and ties corrected for."""
    from scipy.special import chdtrc

    centred = places(results) - (results.shape[1] + 1) / 2
    if not centred.any():
        return 1.0
    freedom = results.shape[1] - 1
    return float(chdtrc(freedom, freedom * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()))


def against(results: Floats, best: int) -> Floats:
    """Wilcoxon's p-value of each column against one, with Holm's correction. Its own is 1."""
    from scipy.stats import wilcoxon

    others = np.delete(np.arange(results.shape[1]), best)
    differences = (results[:, others] - results[:, [best]]).round(12).T
    raw = np.array([wilcoxon(d[d != 0]).pvalue if d.any() else 1.0 for d in differences])
    order = np.argsort(raw)
    corrected = np.ones(results.shape[1])
    corrected[others[order]] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return np.minimum(corrected, 1.0)
