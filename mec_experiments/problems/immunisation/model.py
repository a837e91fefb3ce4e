"""The mean outbreak from a random node that is left, as picks are removed.

That is targeted immunisation (Pastor-Satorras and Vespignani 2002). A sample's draws follow from
the seed alone, so any two lists of picks meet the same.
"""

import heapq
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.timed import link_of_each_contact
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.problems.fragmentation.model import Levels, Percolation
from mec_experiments.spreading.outbreaks import mean_size
from mec_experiments.spreading.outbreaks import sources as sources_of_outbreaks
from mec_experiments.spreading.temporal.epidemic import Epidemic
from mec_experiments.spreading.temporal.infections import mean_infections

# In arcs or transmissions read: what comparing two sets of picks may take, and valuing one.
WORK_TO_COMPARE, WORK_TO_VALUE, CONTACTS_TO_VALUE = 2e5, 1e9, 2e7
# Where a sample cannot serve all sources, a sweep counts this many outbreaks as one.
OUTBREAKS_PER_SAMPLE = 16


class Removal(ABC):
    """A simulator of outbreaks after a removal."""

    def outbreaks(self, levels: Levels, samples: int, seed: int) -> Floats:
        """The mean outbreak at each level.

        Each node that is left infects itself, so only the further infections are sampled.
        """
        left = levels.nodes_left
        return np.asarray((self.infections(levels, samples, seed) + left) / np.maximum(left, 1))

    @abstractmethod
    def infections(self, levels: Levels, samples: int, seed: int) -> Floats:
        """At each level, the infections in all nodes' outbreaks together, their sources aside."""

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

    Where both arcs of each link have one chance, it `is_two_way`: a sample is then a percolation,
    which serves all sources. Else a sample is one outbreak.
    """

    def __init__(self, network: Network, chances: Floats, pilot_seed: int) -> None:
        self._network, self._chances, self._pilot_seed = network, chances, pilot_seed
        self._link_of_arc = network.link_of_each_arc()
        link_chances = chances[(network.sources <= network.targets) | network.directed]
        is_symmetric = np.array_equal(link_chances[self._link_of_arc], chances)
        self.is_two_way = is_symmetric and not network.directed
        self._percolation = Percolation(network, link_chances) if self.is_two_way else None

    def infections(self, levels: Levels, samples: int, seed: int) -> Floats:
        network = self._network
        if self._percolation:  # an outbreak is its source's component, so a pair is two infections
            return 2 * self._percolation.fragments(levels, samples, seed)[0] / samples
        starts = sources_of_outbreaks(network, samples, seed)
        arcs = network.offsets, network.targets, self._chances, *self._highest, self._link_of_arc
        by_last_level = np.zeros(len(levels.nodes_left))
        for span in spans(samples, network.nodes + len(self._chances)):
            _add_infections(*arcs, levels, starts, seed, *span, by_last_level)
        return np.asarray(np.cumsum(by_last_level[::-1])[::-1] * network.nodes / samples)

    @cached_property
    def work_per_sample(self) -> float:
        network = self._network
        if self.is_two_way:
            return network.nodes + network.links
        per_infection = 20 + 2 * len(self._chances) / network.nodes
        return per_infection * mean_size(network, self._chances, self._pilot_seed)

    def samples_to_compare(self) -> int:
        return max(self._samples_for(WORK_TO_COMPARE), self.samples_to_value() // 20)

    def samples_to_value(self) -> int:
        return self._samples_for(WORK_TO_VALUE)

    def _samples_for(self, work: float) -> int:
        """As many as read about that many arcs, within what is needed and what is enough."""
        least, most = 100, 20_000
        if not self.is_two_way:
            least, most = 1000, max(400_000, 20 * self._network.nodes)
        return int(np.clip(work / self.work_per_sample, least, most))

    @cached_property
    def _highest(self) -> tuple[Floats, Floats]:
        return highest_chances(self._network.offsets, self._chances)


class RemovalOnContacts(Removal):
    """SIR along the contacts, in the order of time."""

    def __init__(self, network: Network, epidemic: Epidemic) -> None:
        self._epidemic, self._links = epidemic, link_of_each_contact(network)

    def infections(self, levels: Levels, samples: int, seed: int) -> Floats:
        closed_from = levels.of_links[self._links] + 1
        return mean_infections(self._epidemic, closed_from, len(levels.nodes_left), samples, seed)

    @property
    def work_per_sample(self) -> float:
        return 10 * self._epidemic.work_per_sample  # a transmission is dearer than an arc

    def samples_to_compare(self) -> int:
        return self._epidemic.samples_for(WORK_TO_COMPARE, 400, 4000)

    def samples_to_value(self) -> int:
        return self._epidemic.samples_for(CONTACTS_TO_VALUE, 1000, 40_000)


@kernel
def _add_infections(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    highest: Floats,
    scales: Floats,
    link_of_arc: Ints,
    levels: Levels,
    starts: Ints,
    seed: int,
    first: int,
    stop: int,
    infections: Floats,
) -> None:
    """Add how many infections happen up to each level and no further, sources aside.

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
            infections[level] += u != source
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
