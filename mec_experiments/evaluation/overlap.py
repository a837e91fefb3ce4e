"""The share of a ranking's top nodes that are among as many truly best."""

import numpy as np

from mec_experiments.evaluation.process import Metric
from mec_experiments.methods import Floats, Ints

OVERLAP = Metric(
    "overlap",
    "overlap with the true top",
    headline=False,
    question="Naming the top spreaders",
    meaning="what share of the top nodes are among as many of the best spreaders",
)


def overlap(true_tiers: Ints, order: Ints, sizes: Ints) -> Floats:
    """The overlap at each size, for the true tiers or for each row of them.

    Where nodes tie for the last places of the true top, any of them may fill those places, and no
    others. So the overlap is 1 exactly if no set of that size is better.
    """
    best, chosen = np.sort(true_tiers), true_tiers[..., order[: sizes.max()]]
    shares = []
    for size in sizes:
        last = best[..., size - 1, None]
        above = (chosen[..., :size] < last).sum(axis=-1)
        tied, places = ((tiers[..., :size] == last).sum(axis=-1) for tiers in (chosen, best))
        shares.append((above + np.minimum(tied, places)) / size)
    return np.stack(shares, axis=-1)
