"""The linear threshold model where each node draws its own threshold, uniformly from a range."""

import numpy as np

from mec_experiments.choosing.task import in_batches
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints
from mec_experiments.problems.threshold.model import active_values, needs

# Unless their number is given, a large network gets fewer samples, so that a list takes a second.
FEWEST_SAMPLES, MOST_SAMPLES, READS_OF_ALL_SAMPLES = 100, 2000, 2e8
ROUGH = 5  # a rough judge takes this many times fewer


class DrawnThresholds:
    """The lower end must be below the upper one, so that no draw meets a share exactly."""

    def __init__(
        self,
        network: Network,
        ends: tuple[float, float],
        values: Floats | None,
        samples: int | None,
        is_rough: bool,
    ) -> None:
        self.network, self.ends, self.values = network.rescaled(), ends, values
        self.totals = needs(self.network, np.ones(network.nodes))  # infinite without in-links
        self.cascade_reads = len(network.targets) + network.nodes
        affordable = int(READS_OF_ALL_SAMPLES / self.cascade_reads)
        usual = min(MOST_SAMPLES, max(FEWEST_SAMPLES, affordable))
        self._samples = samples or (usual // ROUGH if is_rough else usual)

    def active_values(self, seeds: Ints, seed: int) -> Floats:
        """The mean value of the active nodes after 0, 1, ... seeds, with a row for each batch."""

        def simulate(samples: int, batch_seed: int) -> Floats:
            random, sums = np.random.default_rng(batch_seed), np.zeros(1 + len(seeds))
            for _ in range(samples):
                lacking = random.uniform(*self.ends, self.network.nodes) * self.totals
                sums[1:] += active_values(self.network, lacking, seeds, self.values)
            return sums / samples

        return in_batches(simulate, self._samples, seed)

    def stratified_needs(self, draws: int, random: np.random.Generator) -> Floats:
        """A row of needs per draw. Each node's thresholds cover the range evenly."""
        low, high = self.ends
        strata = np.broadcast_to(np.arange(draws)[:, None], (draws, self.network.nodes))
        places = (random.permuted(strata, axis=0) + random.random(self.network.nodes)) / draws
        return np.ascontiguousarray((low + (high - low) * places) * self.totals)
