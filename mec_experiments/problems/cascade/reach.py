"""How many nodes the first 0, 1, ... seeds are expected to reach."""

from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import stream, uniform
from mec_experiments.problems.cascade.model import cascade_sums


def expected_reach(
    network: Network, seeds: Ints, chances: Floats, by_thresholds: bool, samples: int, seed: int
) -> Floats:
    """Under the independent cascade, or `by_thresholds` that are uniform. Seeds count too."""
    arcs = network.offsets, network.targets, chances
    order, sizes, sums = seeds.astype(np.int32), np.arange(len(seeds) + 1), np.zeros(len(seeds) + 1)
    for span in spans(samples, network.nodes + len(chances)):
        if by_thresholds:
            sums += _threshold_sums(*arcs, seeds, seed, *span)
        else:
            sums += cascade_sums(*arcs, order, sizes, 0.0, seed, *span)[0]
    return sums / samples


@kernel
def _threshold_sums(
    offsets: Ints, targets: Ints, chances: Floats, seeds: Ints, seed: int, first: int, stop: int
) -> Floats:
    """A node's threshold follows from the sample and the node, and is drawn when first met."""
    nodes = len(offsets) - 1
    sums, lacking, queue = np.zeros(len(seeds) + 1), np.empty(nodes), np.empty(nodes, np.int64)
    met_in, active_in = np.full(nodes, -1), np.full(nodes, -1)
    for sample in range(first, stop):
        sample_seed: Any = stream(seed, sample)
        head, tail = 0, 0
        for index, start in enumerate(seeds):
            if active_in[start] != sample:
                active_in[start], queue[tail] = sample, start
                tail += 1
            while head < tail:
                u = queue[head]
                head += 1
                for arc in range(offsets[u], offsets[u + 1]):
                    v = targets[arc]
                    if met_in[v] != sample:
                        met_in[v], lacking[v] = sample, uniform(stream(sample_seed, v))
                    lacking[v] -= chances[arc]
                    if lacking[v] <= 0 and active_in[v] != sample:
                        active_in[v], queue[tail] = sample, v
                        tail += 1
            sums[index + 1] += tail
    return sums
