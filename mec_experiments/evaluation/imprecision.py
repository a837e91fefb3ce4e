"""The imprecision function (Kitsak et al. 2010)."""

import numpy as np

from mec_experiments.arrays import Floats, Ints


def imprecision(batches: Floats, order: Ints, sizes: Ints) -> tuple[Floats, Floats]:
    """1 - (power of the top nodes) / (power of as many truly best nodes), and its standard error.

    `batches` has one row of summed outbreak sizes per batch of samples. Nodes share samples, so
    the error comes from how the ratio varies between batches, with both sets of nodes held fixed.
    """
    truly_best = np.argsort(-batches.sum(axis=0), kind="stable")
    chosen, best = (
        np.cumsum(batches[:, nodes[: sizes.max()]], axis=1)[:, sizes - 1]
        for nodes in (order, truly_best)
    )
    ratio = chosen.sum(axis=0) / best.sum(axis=0)
    if len(batches) < 2:
        return 1 - ratio, np.full(len(sizes), np.nan)
    spread = ((chosen - ratio * best) ** 2).sum(axis=0) * len(batches) / (len(batches) - 1)
    return 1 - ratio, np.sqrt(spread) / best.sum(axis=0)
