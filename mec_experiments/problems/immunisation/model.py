"""The mean outbreak from a random source that is left, as picks are removed.

That is targeted immunisation (Pastor-Satorras and Vespignani 2002). A sample's draws follow from
the seed alone, so any two lists of picks meet the same.
"""

import heapq
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.data.network import Network
from mec_experiments.data.timed import link_of_each_contact
from mec_experiments.methods import Floats, Ints, kernel, sum_by
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.problems.fragmentation.model import Levels, Percolation, levels_of
from mec_experiments.spreading.outbreaks import mean_size
from mec_experiments.spreading.outbreaks import sources as sources_of_outbreaks
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.infections import mean_infections

# In arcs or transmissions read: what comparing two sets of picks may take, and valuing one.
WORK_TO_COMPARE, WORK_TO_VALUE, CONTACTS_TO_VALUE = 2e5, 1e9, 2e7
# Where a sample cannot serve all sources, a sweep counts this many outbreaks as one.
OUTBREAKS_PER_SAMPLE = 16
PILOT_STRATA = 2  # of a range, at which the size of outbreaks is tried out

# From the levels, a number of samples and a seed to a mean at each level.
Simulator = Callable[[Levels, int, int], Floats]


class Removal(ABC):
    """Outbreaks after a removal. It holds what all probabilities of a task's range share."""

    def __init__(self, task: SpreadingTask, network: Network) -> None:
        self._task, self._network = task, network
        self._sources, self._values = task.sources(network), task.node_values(network)
        self._is_source = np.zeros(network.nodes, dtype=np.bool_)
        self._is_source[self._sources] = True

    def levels(self, picks: Ints, on_links: bool, counts: Ints | None = None) -> Levels:
        """As `levels_of`. An origin cannot be immunised, so picking one changes nothing."""
        if on_links or self._task.origins is None:
            return levels_of(self._network, picks, on_links, counts)
        has_effect = ~self._is_source[picks]
        so_far = np.append(0, np.cumsum(has_effect))
        counts = so_far if counts is None else so_far[counts]
        return levels_of(self._network, picks[has_effect], False, counts)

    def outbreaks(self, strata: Sequence[SpreadingTask]) -> Simulator:
        """The mean outbreak over these exact tasks, which share the samples.

        Each source that is left infects itself, so only the further infections are sampled.
        """
        simulators, own_values = [*map(self._infections, strata)], self._values[self._sources]

        def simulate(levels: Levels, samples: int, seed: int) -> Floats:
            each = math.ceil(samples / len(strata))
            further = sum(own(levels, each, seed + place) for place, own in enumerate(simulators))
            last_levels, count = levels.of_nodes[self._sources] + 1, len(levels.nodes_left) + 1
            left, own = (
                _up_to_last_level(sum_by(last_levels, weights, count)[1:])
                for weights in (None, own_values)
            )
            return np.asarray((further / len(strata) + own) / np.maximum(left, 1))

        return simulate

    @abstractmethod
    def _infections(self, exact: SpreadingTask) -> Simulator:
        """The value of those infected in all sources' outbreaks together, the sources aside."""

    @property
    @abstractmethod
    def work_per_sample(self) -> float:
        """About how many array entries a sample reads."""

    @abstractmethod
    def samples_to_compare(self) -> int:
        """For a search, which compares thousands of sets."""

    @abstractmethod
    def samples_to_value(self) -> int:
        """For the value that a user is given."""


class RemovalOnLinks(Removal):
    """The independent cascade, with a chance on each arc.

    Where both arcs of each link have one chance, a sample can be a percolation, which serves all
    sources. It `percolates` unless the origins' outbreaks are quicker. Else it is one outbreak.
    """

    def __init__(self, task: SpreadingTask, network: Network, pilot_seed: int) -> None:
        super().__init__(task, network)
        self._pilot_seed, self._link_of_arc = pilot_seed, network.link_of_each_arc()
        self._arc_of_link = np.flatnonzero((network.sources <= network.targets) | network.directed)
        chances = task.chances(network)
        is_symmetric = np.array_equal(chances[self._arc_of_link][self._link_of_arc], chances)
        self.percolates = is_symmetric and not network.directed
        if self.percolates and task.origins is not None:
            work = len(task.origins) * self._work_per_outbreak
            self.percolates = work > network.nodes + network.links
        weights = np.column_stack([self._is_source, self._values]) if has_stakes(task) else None
        self._percolation = Percolation(network, weights)

    def _infections(self, exact: SpreadingTask) -> Simulator:
        chances = exact.chances(self._network)
        if self.percolates:
            return self._by_percolation(chances[self._arc_of_link])
        return self._by_outbreaks(chances)

    def _by_percolation(self, chances: Floats) -> Simulator:
        """An outbreak is its source's component, so a pair is two infections."""

        def simulate(levels: Levels, samples: int, seed: int) -> Floats:
            return 2 * self._percolation.fragments(levels, chances, samples, seed)[0] / samples

        return simulate

    def _by_outbreaks(self, chances: Floats) -> Simulator:
        network, sources = self._network, self._sources
        highest = highest_chances(network.offsets, chances)
        arcs = network.offsets, network.targets, chances, *highest, self._link_of_arc

        def simulate(levels: Levels, samples: int, seed: int) -> Floats:
            starts = sources_of_outbreaks(network, samples, seed, sources)
            by_last_level = np.zeros(len(levels.nodes_left))
            for span in spans(samples, network.nodes + len(chances)):
                _add_infections(*arcs, self._values, levels, starts, seed, *span, by_last_level)
            return _up_to_last_level(by_last_level) * len(sources) / samples

        return simulate

    @property
    def work_per_sample(self) -> float:
        network = self._network
        return network.nodes + network.links if self.percolates else self._work_per_outbreak

    @cached_property
    def _work_per_outbreak(self) -> float:
        network = self._network
        sizes = [
            mean_size(network, exact.chances(network), self._pilot_seed, origins=self._sources)
            for exact in self._task.across_range(PILOT_STRATA)
        ]
        return (20 + 2 * len(network.targets) / network.nodes) * float(np.mean(sizes))

    def samples_to_compare(self) -> int:
        return max(self._samples_for(WORK_TO_COMPARE), self.samples_to_value() // 20)

    def samples_to_value(self) -> int:
        return self._samples_for(WORK_TO_VALUE)

    def _samples_for(self, work: float) -> int:
        """As many as read about that many arcs, within what is needed and what is enough."""
        least, most = 100, 20_000 * _more_for_stakes(self._task)
        if not self.percolates:
            least, most = 1000, max(400_000, 20 * self._network.nodes)
        return int(np.clip(work / self.work_per_sample, least, most))


class RemovalOnContacts(Removal):
    """SIR along the contacts, in the order of time."""

    def __init__(self, task: SpreadingTask, network: Network, epidemic: Epidemic) -> None:
        super().__init__(task, network)
        self._epidemic, self._links = epidemic, link_of_each_contact(network)

    def _infections(self, exact: SpreadingTask) -> Simulator:
        epidemic, stakes = exact.epidemic(self._network), (self._is_source, self._task.values)
        assert epidemic is not None

        def simulate(levels: Levels, samples: int, seed: int) -> Floats:
            closed_from, stages = levels.of_links[self._links] + 1, len(levels.nodes_left)
            return mean_infections(epidemic, closed_from, stages, samples, seed, *stakes)

        return simulate

    @property
    def work_per_sample(self) -> float:
        return 10 * self._epidemic.work_per_sample  # a transmission is dearer than an arc

    def samples_to_compare(self) -> int:
        return self._epidemic.samples_for(WORK_TO_COMPARE, 400, 4000)

    def samples_to_value(self) -> int:
        most = 40_000 * _more_for_stakes(self._task)
        return self._epidemic.samples_for(CONTACTS_TO_VALUE, 1000, most)


def _more_for_stakes(task: SpreadingTask) -> int:
    """With few sources, or few nodes that count, a sample tells less."""
    return 5 if has_stakes(task) else 1


def has_stakes(task: SpreadingTask) -> bool:
    return task.values is not None or task.origins is not None


def _up_to_last_level(by_last_level: Floats) -> Floats:
    """At each level, the sum of all that is still there."""
    return np.cumsum(by_last_level[::-1])[::-1]


@kernel
def _add_infections(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    highest: Floats,
    scales: Floats,
    link_of_arc: Ints,
    values: Floats,
    levels: Levels,
    starts: Ints,
    seed: int,
    first: int,
    stop: int,
    infections: Floats,
) -> None:
    """Add the value of those who are infected up to each level and no further, sources aside.

    A path is there up to the lowest level of its links. So nodes are settled by falling level, as
    in Dijkstra's search. Those at the level in hand wait on a stack, and the others in a heap.
    """
    last_outbreak_of = np.full(len(levels.of_nodes), -1)
    stack: list[Any] = [0][:0]
    later: list[Any] = [(0, 0)][:0]  # of minus the level, and the node
    for outbreak in range(first, stop):
        source, outbreak_seed = starts[outbreak], stream(seed, outbreak)
        level = levels.of_nodes[source]
        if level >= 0:
            stack.append(np.int64(source))
        while stack or later:
            if stack:
                u = stack.pop()
            else:
                minus_level, u = heapq.heappop(later)
                level = -minus_level
            if last_outbreak_of[u] == outbreak:
                continue
            last_outbreak_of[u] = outbreak
            infections[level] += values[u] if u != source else 0.0
            # Skip along at the node's highest chance, and thin out arcs that have a lower one.
            state: Any = stream(outbreak_seed, u)
            arc = offsets[u] + geometric(state, scales[u])
            while arc < offsets[u + 1]:
                v = np.int64(targets[arc])
                state += STEP
                is_live = chances[arc] == highest[u] or uniform(~state) * highest[u] < chances[arc]
                if is_live and last_outbreak_of[v] != outbreak:
                    link_level = levels.of_links[link_of_arc[arc]]
                    if link_level >= level:
                        stack.append(v)
                    elif link_level >= 0:
                        heapq.heappush(later, (-link_level, v))
                arc += 1 + geometric(state, scales[u])
