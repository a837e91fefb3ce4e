"""Seeds for the linear threshold model where only the thresholds' distribution is known."""

from collections.abc import Iterator

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import more_if_small
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, selection_sizes, tie_order
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, method
from mec_experiments.problems.cascade.task import Influence
from mec_experiments.problems.threshold.model import active_counts, draw_thresholds, needs
from mec_experiments.problems.threshold.search.greedy_seeds import extend_all
from mec_experiments.problems.threshold.search.seed_order import search_seconds
from mec_experiments.problems.threshold.search.trial_cascades import arcs_of

DRAWS = 32
AS_REVISIONS = 150  # of cascade_greedy, which take about as long


@method(Cost(lambda size, effort, **_: search_seconds(size, AS_REVISIONS * effort)))
def unknown_threshold_seeds(
    network: Network,
    *,
    distribution: str,
    shape: list[float],
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """Greedy on draws of our own, or by reverse-reachable sets.

    Those are exact for uniform thresholds from 0 to 1. Further draws choose between the two.
    """
    sizes = selection_sizes(network.nodes, fractions)
    count, most = more_if_small(DRAWS * effort, network.size), int(sizes.max())

    def draws(purpose: str) -> Iterator[Floats]:
        for draw in range(count):
            draws_seed = derive_seed(seed, purpose, draw)
            yield draw_thresholds(network, distribution=distribution, shape=shape, seed=draws_seed)

    def reach(order: Ints) -> int:
        curves = (active_counts(network, order, thresholds) for thresholds in draws("check"))
        return sum(curve[sizes - 1].sum() for curve in curves)

    scaled, candidates = network.rescaled(), np.argsort(tie_order(network, seed))
    lacking = np.array([needs(scaled, thresholds) for thresholds in draws("choose")])
    greedy = extend_all(arcs_of(scaled), lacking, candidates, most, None)
    if_uniform = Influence(model="linear_threshold", effort=effort)
    covering = if_uniform.best_order(network, Constraints(most), seed)
    return scores_from_order(network.nodes, max(greedy, covering, key=reach))
