"""Notice an outbreak while it is small, by watching k nodes."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.coverage import best_cover
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.outbreak import ROLE, OutbreakTask
from mec_experiments.choosing.task import Outcomes, Wording, at_fractions, in_batches
from mec_experiments.data.network import Network
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, method
from mec_experiments.problems.sentinels.model import watched_by_each
from mec_experiments.spreading.outbreaks import mean_size, sample_outbreaks
from mec_experiments.spreading.transmission import Contagion, Transmission

OUTBREAKS, MOST_INFECTIONS = 100_000, 4e7  # for choosing
INFECTIONS_TO_VALUE = 1e8


@method(ROLE)
@dataclass(frozen=True)
class Sentinels(OutbreakTask):
    """The value is the expected number infected by the end of the step in which the first pick is.

    An outbreak that reaches no pick counts in full. With `for_most_outbreaks`, `search` aims at
    noticing many outbreaks instead, however late.
    """

    wording = Wording(
        "watch",
        "notice an outbreak while it is small",
        "Nodes infected until it is noticed",
        "on average {} nodes are infected until an outbreak is noticed or over",
    )

    for_most_outbreaks: bool = False

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """Exchanges need one sample for all picks, which only small outbreaks make ample."""
        chances, own_seed = self.chances(network), derive_seed(seed, "own outbreaks")
        size = mean_size(network, chances, own_seed, constraints.already)
        count = math.ceil(self.effort * max(OUTBREAKS, 2 * sample_size(network.size, 1) / size))
        if count * size > MOST_INFECTIONS or count < 100 * self.effort * network.nodes:
            return self.search(network, constraints, seed)
        outbreaks = sample_outbreaks(network, chances, count, own_seed, constraints.already)
        return best_cover(network, *outbreaks, constraints, self.effort, seed)

    def search(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """Greedy picks, in stages that each triple their number.

        An outbreak matters only until the picks so far notice it. So each stage samples anew, and
        its shorter outbreaks are enough to tell ever smaller gains apart.
        """
        chances, picks = self.chances(network), NONE
        expected = max(1, len(self.by_degree(network, constraints, seed)))
        for stage in range(int(math.log(expected, 3)), -1, -1):
            in_place, own_seed = (
                np.append(constraints.already, picks),
                derive_seed(seed, "own", stage),
            )
            size = mean_size(network, chances, own_seed, in_place)
            count = max(100, int(sample_size(network.size, self.effort) / size))
            outbreaks = sample_outbreaks(network, chances, count, own_seed, in_place)
            if self.for_most_outbreaks:
                outbreaks = outbreaks._replace(later=np.ones_like(outbreaks.later))
            spent = constraints.cost_of(picks) if math.isfinite(constraints.max_cost) else 0.0
            limits = replace(
                constraints,
                most=math.ceil(constraints.most / 3**stage) - len(picks),
                max_cost=max(0.0, constraints.max_cost / 3**stage - spent),
                already=in_place,
            )
            picks = np.append(picks, best_cover(network, *outbreaks, limits, 0.0, seed))
        return picks

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return self.outcomes_of_each(network, [picks], on_links, seed)[0]

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        """Watching changes no outbreak, so one sample serves all lists."""
        chances = self.chances(network)
        simulate = partial(watched_by_each, network, chances, lists)
        affordable = INFECTIONS_TO_VALUE / mean_size(network, chances, seed)
        samples = self.samples or int(np.clip(affordable, 1000, max(100_000, 20 * network.nodes)))
        side_by_side = in_batches(simulate, samples, seed).swapaxes(0, 1)
        ends = np.cumsum([len(picks) + 1 for picks in lists])
        return [Outcomes(*own) for own in np.split(side_by_side, ends[:-1], axis=2)]


@method(Cost(lambda size, effort, **_: 1e-6 * sample_size(size, effort), bytes_per_link=400))
def tailored_sentinels(
    network: Network,
    p: float,
    *,
    transmission: Transmission,
    for_most_outbreaks: bool = False,
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """For one setting."""
    task = Sentinels(Contagion(p, transmission), for_most_outbreaks, effort=effort)
    return task.scores(network, seed, at_fractions(network, fractions))
