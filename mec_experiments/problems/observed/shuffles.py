"""Does the network explain anything of a log?

Busy nodes adopt much and have many links, so some adoptions follow a neighbour's by chance. The
test lets equally active nodes swap their whole histories, which changes only where they sit.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import LEVEL
from mec_experiments.methods import derive_seed
from mec_experiments.methods.progress import steps
from mec_experiments.problems.observed.credit import causes_in

# With the fewest shuffles, a log that beats them all is just significant.
FEWEST_SHUFFLES, MOST_SHUFFLES, ADOPTIONS_IN_ALL_SHUFFLES = 39, 199, 4e6


class ShuffleTest(NamedTuple):
    """The share of adoptions that have a possible cause, its mean after shuffles, and a p-value."""

    exposed: float
    shuffled: float
    p_value: float

    @property
    def shows_effect(self) -> bool:
        """The test is one-sided, at the level of one end of our intervals."""
        return self.p_value <= LEVEL / 2

    def in_words(self) -> str:
        verdict = "The links matter in this log"
        if not self.shows_effect:
            verdict = "This log gives no sign that anything spread along the links"
        return (
            f"{verdict}: {100 * self.exposed:.1f} % of the adoptions follow a neighbour's, and "
            f"{100 * self.shuffled:.1f} % would if equally active nodes swapped places "
            f"(p = {self.p_value:.2g})."
        )


def shuffle_test(network: Network, cascades: Cascades, seed: int) -> ShuffleTest:
    random = np.random.default_rng(derive_seed(seed, "shuffles"))
    activity = np.bincount(cascades.nodes, minlength=network.nodes)
    by_activity = np.argsort(activity, kind="stable")

    def exposed(log: Cascades) -> float:
        return np.count_nonzero(causes_in(network, log).counts) / len(log)

    count = np.clip(ADOPTIONS_IN_ALL_SHUFFLES // len(cascades), FEWEST_SHUFFLES, MOST_SHUFFLES)
    observed, shuffled = exposed(cascades), []
    for _ in steps("shuffling adopters", int(count)):
        swapped = np.empty(network.nodes, dtype=np.int32)
        swapped[by_activity] = np.lexsort((random.random(network.nodes), activity))
        shuffled.append(exposed(replace(cascades, nodes=swapped[cascades.nodes])))
    as_high = sum(share >= observed for share in shuffled)
    return ShuffleTest(observed, float(np.mean(shuffled)), (1 + as_high) / (1 + len(shuffled)))
