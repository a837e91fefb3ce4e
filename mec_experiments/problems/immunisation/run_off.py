"""Settle which of a few good sets of picks is best, where their losses are noisy.

With few origins or few nodes that count, the loss may hang on rare outbreaks. The samples that a
search can afford for thousands of sets then put the best ones in the wrong order.
"""

from collections.abc import Callable

import numpy as np

from mec_experiments.methods import Ints, derive_seed
from mec_experiments.methods.progress import steps

MOST_FINALISTS, BATCHES = 60, 8
STANDARD_ERRORS, TOLERANCE = 3, 0.002  # a set stays while it may beat the leader by that share

# From picks, a number of samples and a seed to their mean loss. All picks meet the same samples.
SampledLoss = Callable[[Ints, int, int], float]


def run_off(
    sets: list[Ints], loss: SampledLoss, samples: int, affordable: float, seed: int
) -> Ints:
    """Of `sets` that are sorted by their loss on so many `samples`, the best on fresh ones.

    Each round takes twice as many, while they are `affordable` in all. Of equals, the first wins.
    """
    each = 2 * samples // BATCHES
    sets = sets[: int(np.clip(affordable / (6 * samples), 1, MOST_FINALISTS))]
    for lap in steps("comparing the best picks", None):
        affordable -= len(sets) * BATCHES * each
        if len(sets) == 1 or affordable < 0:
            break
        seeds = [derive_seed(seed, "run-off", lap, batch) for batch in range(BATCHES)]
        losses = np.array([[loss(picks, each, own) for own in seeds] for picks in sets])
        order = np.argsort(losses.mean(axis=1), kind="stable")
        leader, rivals = losses[order[0]], order[1:]
        behind = losses[rivals] - leader
        margins = STANDARD_ERRORS * behind.std(axis=1, ddof=1) / np.sqrt(BATCHES)
        may_win = margins - behind.mean(axis=1) > TOLERANCE * leader.mean()
        sets, each = [sets[place] for place in (order[0], *rivals[may_win])], 2 * each
    return sets[0]
