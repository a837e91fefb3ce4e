"""Notice an outbreak while it is small, by watching k nodes."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.coverage import Part, best_cover, cover_trials, memberships_in
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.choosing.task import Outcomes, Wording, in_batches
from mec_experiments.data.network import Network
from mec_experiments.methods import Ints, Size, derive_seed
from mec_experiments.problems.sentinels.model import watched, watched_on_contacts, watched_on_links
from mec_experiments.spreading.outbreaks import Outbreaks, mean_size, outbreaks_in_parts
from mec_experiments.spreading.temporal.outbreaks import by_steps, mean_outbreak, sample_infections

# Gives the same outbreaks at each call, in parts.
Sample = Callable[[], Iterable[Outbreaks]]
OUTBREAKS, MOST_INFECTIONS = 100_000, 40_000_000  # for choosing on links
# A pilot may miss rare large outbreaks. So a sample ends at this many times its planned infections.
OVERRUN = 4
INFECTIONS_TO_VALUE = 1e8
CASES_TO_CHOOSE, CASES_TO_VALUE = 5e6, 4e7  # on contacts


@dataclass(frozen=True)
class Sentinels(SpreadingTask):
    """The value is the expected number infected up to the step that first infects a pick.

    On contacts a step is a time. An outbreak that reaches no pick counts in full. With
    `for_most_outbreaks`, the search aims at noticing many outbreaks instead, however late.
    """

    wording = Wording(
        "watch",
        "notice an outbreak while it is small",
        "Nodes infected until it is noticed",
        "on average {} nodes are infected until an outbreak is noticed or over",
    )
    lower_is_better = follows_times = takes_origins = True

    for_most_outbreaks: bool = False

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """Exchanges need one sample for all picks, which only small outbreaks make ample."""
        outbreaks = self._one_sample(network, constraints, derive_seed(seed, "own outbreaks"))
        if outbreaks is not None:
            return self._cover(network, outbreaks, constraints, self.effort, seed)
        in_stages = self.best_order(network, constraints, seed)
        if math.isinf(constraints.max_cost):
            return in_stages
        # The early stages spend money, which a better but dearer pick may then lack.
        choosing, checking = (
            self._usual_sample(network, constraints.already, derive_seed(seed, role))
            for role in ("at once", "check")
        )
        at_once = self._cover(network, _kept(choosing), constraints, 0.0, seed)
        infected, _ = watched(checking(), [in_stages, at_once], network.nodes)
        return in_stages if infected[len(in_stages)] <= infected[-1] else at_once

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """Greedy picks, in stages that each triple their number.

        An outbreak matters only until the picks so far notice it. So each stage samples anew, and
        its shorter outbreaks are enough to tell ever smaller gains apart.
        """
        if self.disease:
            return self.best_set(network, constraints, seed)
        picks = NONE
        expected = max(1, len(self.by_degree(network, constraints, seed)))
        for stage in range(int(math.log(expected, 3)), -1, -1):
            in_place = np.append(constraints.already, picks)
            outbreaks = self._usual_sample(network, in_place, derive_seed(seed, "own", stage))
            spent = constraints.cost_of(picks) if math.isfinite(constraints.max_cost) else 0.0
            limits = replace(
                constraints,
                most=math.ceil(constraints.most / 3**stage) - len(picks),
                max_cost=max(0.0, constraints.max_cost / 3**stage - spent),
                already=in_place,
            )
            picks = np.append(picks, self._cover(network, _kept(outbreaks), limits, 0.0, seed))
        return picks

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return self.outcomes_of_each(network, [picks], on_links, seed)[0]

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        """Watching changes no outbreak, so one sample serves all lists."""
        if epidemic := self.epidemic(network):
            affordable, enough = CASES_TO_VALUE / mean_outbreak(epidemic, seed), 200_000
            simulate = partial(watched_on_contacts, epidemic, lists, max(1000, affordable) / 20)
        else:
            chances = self.chances(network)
            affordable, enough = INFECTIONS_TO_VALUE / mean_size(network, chances, seed), 100_000
            simulate = partial(watched_on_links, network, chances, lists)
        samples = self.samples or int(np.clip(affordable, 1000, max(enough, 20 * network.nodes)))
        side_by_side = in_batches(simulate, samples, seed).swapaxes(0, 1)
        ends = np.cumsum([len(picks) + 1 for picks in lists])
        return [Outcomes(*own) for own in np.split(side_by_side, ends[:-1], axis=2)]

    def search_seconds(self, size: Size) -> float:
        return 1e-6 * sample_size(size, self.effort)

    def _one_sample(self, network: Network, constraints: Constraints, seed: int) -> Sample | None:
        """Outbreaks for all picks to be chosen from, or None if there would be too few per node."""
        usual = sample_size(network.size, 1)
        if epidemic := self.epidemic(network):
            affordable = self.effort * max(CASES_TO_CHOOSE, usual) / mean_outbreak(epidemic, seed)
            # Drawing takes several times the memory of the result, so more effort adds parts.
            parts = math.ceil(self.effort)
            each = math.ceil(min(affordable, 2000 * network.nodes) / parts)
            infections = (sample_infections(epidemic, each, seed + part) for part in range(parts))
            drawn = [by_steps(epidemic, part) for part in infections]
            return lambda: drawn
        chances, alarms = self.chances(network), constraints.already
        size = mean_size(network, chances, seed, alarms)
        ample = max(OUTBREAKS, 2 * usual / size)
        if ample < 100 * network.nodes:
            return None
        count = math.ceil(self.effort * ample)
        most = min(math.ceil(OVERRUN * count * size), MOST_INFECTIONS)
        return partial(outbreaks_in_parts, network, chances, count, seed, alarms, most)

    def _usual_sample(self, network: Network, in_place: Ints, seed: int) -> Sample:
        """Outbreaks on links, each until the sentinels that are `in_place` notice it."""
        chances = self.chances(network)
        size = mean_size(network, chances, seed, in_place)
        count = max(100, int(sample_size(network.size, self.effort) / size))
        most = math.ceil(OVERRUN * count * size)
        return partial(outbreaks_in_parts, network, chances, count, seed, in_place, most)

    def _cover(
        self, network: Network, outbreaks: Sample, limits: Constraints, effort: float, seed: int
    ) -> Ints:
        """A member of an outbreak gains the infections after its own step, or else just 1."""

        def parts() -> Iterator[Part]:
            for bounds, members, later in outbreaks():
                yield bounds, members, np.ones_like(later) if self.for_most_outbreaks else later

        sample = memberships_in(network.nodes, parts)
        trials = cover_trials(network, len(sample.sets), effort)
        return best_cover(network, sample, limits, trials, seed)


def _kept(outbreaks: Sample) -> Sample:
    """Twice the memory for half the simulation, which is most of a search without exchanges."""
    parts = list(outbreaks())
    return lambda: parts
