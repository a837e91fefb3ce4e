"""The linear threshold model where each node draws its own threshold, uniformly from a range."""

import numpy as np

from mec_experiments.choosing.task import in_batches
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints
from mec_experiments.problems.threshold.model import cascades, needs

# Unless their number is given, a large network gets fewer samples, so that a list takes a second.
FEWEST_SAMPLES, MOST_SAMPLES, READS_OF_ALL_SAMPLES = 100, 2000, 2e8


class DrawnThresholds:
    """The lower end must be below the upper one, so that no draw meets a share exactly."""

    def __init__(self, network: Network, ends: tuple[float, float], samples: int | None) -> None:
        self.network, self.ends = network.rescaled(), ends
        self.totals = needs(self.network, np.ones(network.nodes))  # infinite without in-links
        self.cascade_reads = len(network.targets) + network.nodes
        affordable = int(READS_OF_ALL_SAMPLES / self.cascade_reads)
        self._samples = samples or min(MOST_SAMPLES, max(FEWEST_SAMPLES, affordable))

    def active_counts(self, seeds: Ints, seed: int) -> Floats:
        """The mean number of active nodes after 0, 1, ... seeds, with a row for each batch."""
        network, seeds = self.network, seeds.astype(np.int64)
        arcs = network.offsets, network.targets, network.weights

        def simulate(samples: int, batch_seed: int) -> Floats:
            random, counts = np.random.default_rng(batch_seed), np.zeros(1 + len(seeds))
            for _ in range(samples):
                thresholds = random.uniform(*self.ends, network.nodes)
                counts[1:] += cascades(*arcs, thresholds * self.totals, seeds)
            return counts / samples

        return in_batches(simulate, self._samples, seed)

    def stratified_needs(self, draws: int, random: np.random.Generator) -> Floats:
        """A row of needs per draw. Each node's thresholds cover the range evenly."""
        low, high = self.ends
        strata = np.broadcast_to(np.arange(draws)[:, None], (draws, self.network.nodes))
        places = (random.permuted(strata, axis=0) + random.random(self.network.nodes)) / draws
        return np.ascontiguousarray((low + (high - low) * places) * self.totals)
