"""Notice an outbreak while it is small, by watching k nodes."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.coverage import (
    Part,
    best_cover,
    cover_trials,
    in_smallest_units,
    memberships_in,
    weighted_sets,
)
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import MOST_STRATA, ROUGH, SpreadingTask
from mec_experiments.choosing.task import Outcomes, Wording
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES
from mec_experiments.methods import Floats, Ints, Size, derive_seed
from mec_experiments.problems.sentinels.model import damage_so_far, watched
from mec_experiments.spreading.outbreaks import PILOT, Outbreaks, outbreaks_in_parts
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.outbreaks import (
    LEAST_SAMPLES,
    WORK,
    by_steps,
    mean_outbreak,
    sample_infections,
)

# Gives the same outbreaks at each call, in parts.
Sample = Callable[[], Iterable[Outbreaks]]
OUTBREAKS, MOST_INFECTIONS = 100_000, 40_000_000  # for choosing on links
# A pilot may miss rare large outbreaks. So a sample ends at this many times its planned infections.
OVERRUN = 4
INFECTIONS_TO_VALUE = 1e8
CASES_TO_CHOOSE, CASES_TO_VALUE = 5e6, 4e7  # on contacts
WORK_PER_PART = 1e6  # of the judge's outbreaks on contacts, in transmissions drawn
# A sample of the contacts has one outbreak per origin, so a search draws this many times as many.
MORE_FOR_ORIGINS = 10


@dataclass(frozen=True)
class Sentinels(SpreadingTask):
    """The value is the expected number infected up to the step that first infects a pick.

    On contacts a step is a time. An outbreak that reaches no pick counts in full. With
    `for_most_outbreaks`, the search aims at noticing many outbreaks instead, however late.
    """

    lower_is_better = follows_times = takes_origins = True
    best_centrality = "VoteRank"  # after degree, which is a rival anyway

    for_most_outbreaks: bool = False

    @property
    def wording(self) -> Wording:
        _, value, result = self.count_in_words
        return Wording(
            "watch",
            "notice an outbreak while it is small",
            f"{value} infected until it is noticed",
            f"on average {result} infected until an outbreak is noticed or over",
        )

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
        infected, _ = watched(checking(), [in_stages, at_once], network.nodes, self.values)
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
            side_by_side = self._judged_on_contacts(network, epidemic, lists, seed)
        else:
            side_by_side = self._judged_on_links(network, lists, seed)
        ends = np.cumsum([len(picks) + 1 for picks in lists])
        return [Outcomes(*own) for own in np.split(side_by_side.swapaxes(0, 1), ends[:-1], 2)]

    def search_seconds(self, size: Size) -> float:
        return 1e-6 * sample_size(size, self.effort)

    def _judged_on_links(self, network: Network, lists: list[Ints], seed: int) -> Floats:
        def simulate(task: Sentinels, count: int, seed: int) -> Floats:
            outbreaks = task._outbreaks(network, count, seed, NONE)
            return watched(outbreaks, lists, network.nodes, self.values)

        affordable = INFECTIONS_TO_VALUE / self._mean_size(network, seed, NONE)
        usual = int(np.clip(affordable, 1000, max(100_000, 20 * network.nodes)))
        return self.judged(lambda task: partial(simulate, task), usual, seed)

    def _judged_on_contacts(
        self, network: Network, epidemic: Epidemic, lists: list[Ints], seed: int
    ) -> Floats:
        """Outbreaks come in parts, which fit in memory and heed Ctrl-C.

        Those of a part share samples of the contacts, and drawing these takes most of the time.
        """
        sources = self.sources(network)
        affordable = max(1000, CASES_TO_VALUE / mean_outbreak(epidemic, seed, origins=sources))
        usual = min(int(affordable), max(200_000, 20 * network.nodes))
        samples = epidemic.samples_for(WORK_PER_PART, LEAST_SAMPLES, sys.maxsize)
        if self.origins is not None:
            usual = min(usual, BATCHES * samples * len(sources))
        # Over a range, the probabilities that a batch meets share its samples.
        shares = (2 * MOST_STRATA if self.is_over_range else 1) * (ROUGH if self.is_rough else 1)

        def simulate(task: Sentinels, count: int, seed: int) -> Floats:
            parts = math.ceil(count / math.ceil(affordable / BATCHES))
            each, own_samples = math.ceil(count / parts), math.ceil(samples / shares)
            if self.origins is not None:
                own_samples = max(own_samples, math.ceil(each / len(sources)))
            total = np.zeros(1)
            for part in range(parts):
                outbreaks = task._on_contacts(network, each, own_samples, derive_seed(seed, part))
                total = total + watched([outbreaks], lists, network.nodes, self.values)
            return total / parts

        return self.judged(lambda task: partial(simulate, task), usual, seed)

    def _one_sample(self, network: Network, constraints: Constraints, seed: int) -> Sample | None:
        """Outbreaks for all picks to be chosen from, or None if there would be too few per node."""
        if epidemic := self.epidemic(network):
            drawn = self._sample_on_contacts(network, epidemic, seed)
            return lambda: drawn
        size = self._mean_size(network, seed, constraints.already)
        ample = max(OUTBREAKS, 2 * sample_size(network.size, 1) / size)
        if ample < 100 * network.nodes:
            return None
        count = math.ceil(self.effort * ample)
        most = min(math.ceil(OVERRUN * count * size), MOST_INFECTIONS)
        return partial(self._outbreaks, network, count, seed, constraints.already, most)

    def _usual_sample(self, network: Network, in_place: Ints, seed: int) -> Sample:
        """Outbreaks on links, each until the sentinels that are `in_place` notice it."""
        size = self._mean_size(network, seed, in_place)
        count = max(100, int(sample_size(network.size, self.effort) / size))
        most = math.ceil(OVERRUN * count * size)
        return partial(self._outbreaks, network, count, seed, in_place, most)

    def _outbreaks(
        self, network: Network, count: int, seed: int, alarms: Ints, most: int = sys.maxsize
    ) -> Iterator[Outbreaks]:
        """On links, equally many at each probability, and fewer if they hold `most` infections.

        The highest probability comes first, and sets the number that fits for all.
        """
        tasks, sources = self.across_range(MOST_STRATA)[::-1], self.sources(network)
        each, limit = math.ceil(count / len(tasks)), most // len(tasks)
        for number, task in enumerate(tasks):
            chances, drawn = task.chances(network), 0
            for part in outbreaks_in_parts(
                network, chances, each, seed + number, alarms, limit, sources
            ):
                drawn += len(part.bounds) - 1
                yield part
            each, limit = drawn, sys.maxsize

    def _mean_size(self, network: Network, seed: int, alarms: Ints) -> float:
        """A rough mean, from which to work out how many outbreaks are affordable."""
        pilot = self._outbreaks(network, PILOT, seed, alarms)
        return sum(len(part.members) for part in pilot) / PILOT

    def _sample_on_contacts(
        self, network: Network, epidemic: Epidemic, seed: int
    ) -> list[Outbreaks]:
        """Drawing takes several times the memory of the result, so more effort adds parts."""
        cases = self.effort * max(CASES_TO_CHOOSE, sample_size(network.size, 1))
        affordable = cases / mean_outbreak(epidemic, seed, origins=self.sources(network))
        strata = self.across_range(MOST_STRATA)
        tasks = strata * math.ceil(self.effort)
        each = math.ceil(min(affordable, 2000 * network.nodes) / len(tasks))
        samples = epidemic.samples_for(WORK, LEAST_SAMPLES, sys.maxsize)
        if self.origins is not None:
            samples = max(samples, math.ceil(MORE_FOR_ORIGINS * min(1, self.effort) * samples))
        samples = math.ceil(samples / len(strata))
        return [
            task._on_contacts(network, each, samples, seed + number)
            for number, task in enumerate(tasks)
        ]

    def _on_contacts(self, network: Network, count: int, samples: int, seed: int) -> Outbreaks:
        """About `count` outbreaks at one probability, from so many samples of the contacts."""
        epidemic, sources = self.epidemic(network), self.sources(network)
        assert epidemic is not None
        infections = sample_infections(
            epidemic, count, seed, work=0, origins=sources, least_samples=samples
        )
        return by_steps(epidemic, infections)

    def _cover(
        self, network: Network, outbreaks: Sample, limits: Constraints, effort: float, seed: int
    ) -> Ints:
        """An outbreak costs the damage up to its first pick, or else pays 1 if it has any."""
        values = None if self.values is None else in_smallest_units(self.values)

        def as_sets(part: Outbreaks) -> Part:
            bounds, members, _ = part
            if self.for_most_outbreaks:
                return weighted_sets(bounds, members, np.ones(len(bounds) - 1, np.int32))
            gains = -damage_so_far(part, values)
            return Part(bounds, members, gains, gains[bounds[1:] - 1])

        sample = memberships_in(network.nodes, lambda: map(as_sets, outbreaks()))
        trials = cover_trials(network, len(sample.sets), effort)
        return best_cover(network, sample, limits, trials, seed)


def _kept(outbreaks: Sample) -> Sample:
    """Twice the memory for half the simulation, which is most of a search without exchanges."""
    parts = list(outbreaks())
    return lambda: parts
