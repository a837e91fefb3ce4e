"""Spreading power, and how well a ranking finds the strongest spreaders.

No SIR outbreak is run step by step. One from u reaches exactly the nodes that u reaches along the
links that would transmit if they were tried, so one sample of those links serves all nodes. Without
directions that is u's component, and with them `reach/` counts it. SI and SIS are in `stepwise`.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.errors import UndefinedError
from mec_experiments.evaluation.curves import BATCHES, Curves, Estimate, curves, standard_error
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, Floats, Shards, Size, derive_seed, kernel, method, split
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.parameters import Count, PositiveShare, Steps
from mec_experiments.methods.random_draws import stream
from mec_experiments.problems.spreaders import USUAL_STEPS, Model
from mec_experiments.problems.spreaders.imprecision import Strongest, imprecision, strongest
from mec_experiments.problems.spreaders.reach.reachability import (
    IN_CONTINUOUS_TIME,
    directed_outbreaks,
    workspace_for,
)
from mec_experiments.problems.spreaders.sampled_order import (
    SampledOrder,
    largest_bias,
    overlap_against,
    sampled_order,
    tau_against,
)
from mec_experiments.problems.spreaders.stepwise import order_of_turns, outbreaks_after_steps
from mec_experiments.spreading.percolation import find_root, keep_links
from mec_experiments.spreading.temporal.transmissions import WIDTH
from mec_experiments.spreading.transmission import (
    Transmission,
    all_chances,
    arc_chances,
    arc_rates,
)

# Unless the user sets their number, samples double from the first until τ's bias is tolerable. The
# cap is in estimated CPU seconds, which follow from the network and never from a clock.
FIRST_SAMPLES, MOST_SAMPLES, MOST_SECONDS = 1000, 128_000, 16.0
TOLERATED_BIAS = 0.01


@dataclass(frozen=True, eq=False)
class Power:
    """Each node's outbreak sizes: summed per batch of samples, and their squares summed."""

    batches: Floats
    squares: Floats
    samples: int
    probability: float

    @property
    def mean(self) -> Floats:
        return np.asarray(self.batches.sum(axis=0) / self.samples)

    @property
    def stderr(self) -> Floats:
        return standard_error(self.batches.sum(axis=0), self.squares, self.samples)

    @property
    def columns(self) -> dict[str, Any]:
        return {"power": self.mean, "stderr": self.stderr, "parameter": self.probability}


def sampling_seconds(
    size: Size,
    samples: int,
    recovery: float,
    transmission: str,
    model: Model = "sir",
    steps: int = USUAL_STEPS,
    **_: Any,
) -> float:
    if model in ("si", "sis"):
        # Outbreaks are taken to double every other step, until those that share words fill them.
        active_per_source = min(2.0 ** min(steps / 2, 30), 1 + size.nodes / WIDTH)
        return samples * 2e-8 * size.nodes * steps * active_per_source
    per_link = 1e-9 if transmission == "uniform" else 6e-9
    for_periods = 1 if recovery == 1 and model == "sir" else 4
    return samples * (1.5e-8 * size.nodes + per_link * size.links) * for_periods


def _shards(size: Size, samples: int, **rest: Any) -> list[range]:
    batches = min(BATCHES, samples)
    return split(batches, sampling_seconds(size, samples, **rest) / batches)


def merge_powers(shards: Iterable[Power]) -> Power:
    parts = list(shards)
    return Power(
        np.concatenate([part.batches for part in parts]),
        np.sum([part.squares for part in parts], axis=0),
        sum(part.samples for part in parts),
        parts[0].probability,
    )


@method(Cost(sampling_seconds, cheaper="samples"), Shards(_shards, merge_powers))
def spreading_power(
    network: Network,
    chance: float,
    *,
    samples: Count = 1000,
    recovery: PositiveShare = 1.0,
    transmission: Transmission = "uniform",
    model: Model = "sir",
    steps: Steps = USUAL_STEPS,
    seed: int,
    shard: range | None = None,
) -> Power:
    """The outbreak size from each node alone, the node included.

    Only `sir` and `sis` have a `recovery`, and only `si` and `sis` have `steps`. In continuous
    time, `chance` is a rate.
    """
    count, seed = min(BATCHES, samples), derive_seed(seed, model)
    chance, recovery = float(chance), float(recovery)  # a whole number would compile anew
    shard = shard or range(count)
    bounds = [batch * samples // count for batch in range(shard.start, shard.stop + 1)]
    batches, squares = np.zeros((len(shard), network.nodes)), np.zeros(network.nodes)
    simulate, chances = _simulator(network, chance, recovery, transmission, model, steps)
    at_once = math.ceil(1 / sampling_seconds(network.size, 1, recovery, transmission, model, steps))
    for total, (start, stop) in zip(batches, pairwise(bounds), strict=True):
        for first, last in pairwise([*range(start, stop, at_once), stop]):
            stop_if_abandoned()
            simulate(seed, first, last, total, squares, chances)
    return Power(batches, squares, bounds[-1] - bounds[0], chance)


def _simulator(
    network: Network,
    chance: float,
    recovery: float,
    transmission: Transmission,
    model: Model,
    steps: int,
) -> tuple[Callable[..., None], Floats | None]:
    """The kernel that adds up samples, and the links' own chances or rates that it is to get.

    A sample of SIR draws which arcs would transmit if they were tried, and the outbreak from u is
    all that u reaches along them. That is exact: whether an arc transmits does not depend on when
    its source is infected, and the order of the infections does not change who is reached.
    """
    if model in ("si", "sis"):
        recovery = recovery if model == "sis" else 0.0
        layout = network.offsets, network.targets, order_of_turns(network)
        simulate = partial(outbreaks_after_steps, *layout, steps, recovery)
        return simulate, all_chances(network, chance, transmission)
    if model == "continuous_sir":
        simulate = partial(directed_outbreaks, workspace_for(network), chance, IN_CONTINUOUS_TIME)
        return simulate, arc_rates(network, chance, transmission)
    chances = arc_chances(network, chance, transmission)
    # One draw can serve both ways of a link only if they are alike and independent of other links.
    # With a slow recovery, all arcs out of a node depend on how long it stays infected.
    if network.directed or recovery < 1 or transmission == "weighted_cascade":
        return partial(directed_outbreaks, workspace_for(network), chance, recovery), chances
    sources, targets = (end.astype(np.uint32) for end in network.link_list()[:2])
    if chances is not None:
        chances = chances[network.sources <= network.targets]
    return partial(undirected_outbreaks, sources, targets, chance), chances


@kernel
def undirected_outbreaks(
    sources: Any,
    targets: Any,
    probability: float,
    seed: int,
    first: int,
    last: int,
    total: Floats,
    squares: Floats,
    chances: Floats | None = None,
) -> None:
    """Add up the size of each node's component, and its square, over samples first to last - 1."""
    nodes = len(total)
    kept = np.empty(len(sources) + 1, dtype=np.uint32)
    parents, sizes = np.empty(nodes, dtype=np.uint32), np.empty(nodes, dtype=np.uint32)
    for sample in range(first, last):
        for node in range(nodes):
            parents[node], sizes[node] = node, 1
        count = keep_links(len(sources), probability, stream(seed, sample), kept, chances)
        for link in kept[:count]:
            # Hanging the higher root under the lower lets one pass in node order find all roots.
            u, v = find_root(parents, sources[link]), find_root(parents, targets[link])
            parents[max(u, v)] = min(u, v)
        for node in range(nodes):
            root = parents[parents[node]]
            parents[node] = root
            sizes[root] += root != node  # a root has counted itself; a branch would be erratic
        for node in range(nodes):
            size = np.float64(sizes[parents[node]])
            total[node] += size
            squares[node] += size * size


def most_samples(seconds_per_sample: float) -> int:
    """The cap on samples whose number the user has not set. It fills all batches alike."""
    affordable = int(MOST_SECONDS / seconds_per_sample) // BATCHES * BATCHES
    return max(FIRST_SAMPLES, min(affordable, MOST_SAMPLES))


def with_enough_samples(power: Power, draw: Callable[..., Power], most: int, seed: int) -> Power:
    """Double the samples until the bias of every ranking's τ is tolerable, or there are `most`."""
    while power.samples + BATCHES <= most and largest_bias(power.batches) > TOLERATED_BIAS:
        count = min(power.samples, most - power.samples)
        more = draw(samples=count, seed=derive_seed(seed, "after", power.samples))
        batches, squares = power.batches + more.batches, power.squares + more.squares
        power = Power(batches, squares, power.samples + count, power.probability)
    return power


def _refining_seconds(size: Size, **keys: Any) -> float:
    each = sampling_seconds(size, 1, **keys)
    return 1e-3 + each * (most_samples(each) - FIRST_SAMPLES)


@method(Cost(_refining_seconds))
def refined_power(
    network: Network,
    first: Power,
    *,
    recovery: float,
    transmission: Transmission,
    model: Model = "sir",
    steps: int = USUAL_STEPS,
    seed: int,
) -> Power:
    """The first samples of spreading power, with as many more as Kendall's τ needs."""
    keys: dict[str, Any] = {"recovery": recovery, "transmission": transmission}
    keys |= {"model": model, "steps": steps}
    draw = partial(spreading_power, network, first.probability, **keys)
    most = most_samples(sampling_seconds(network.size, 1, **keys))
    return with_enough_samples(first, draw, most, seed)


@method()
def mean_power(power: Power) -> Floats:
    """What a trained ranking learns."""
    return power.mean


@method(Cost(lambda size, **_: 5e-3 + 4e-6 * size.nodes))
def strongest_spreaders(power: Power, *, fractions: list[float]) -> Strongest:
    """What every ranking's top nodes are measured against."""
    if not power.batches.any():
        raise UndefinedError("Every outbreak died out, so no node spreads more than another.")
    return strongest(power.batches, selection_sizes(len(power.squares), fractions))


@method(Cost(lambda size, **_: 5e-3 + 6e-6 * size.nodes))
def order_of_spreaders(power: Power) -> SampledOrder:
    """What every ranking's order of all nodes is measured against."""
    return sampled_order(power.batches)


@method(Cost(lambda size, **_: 2e-3 + 2e-6 * size.nodes))
def judge_spreaders(
    ranking: Ranking, power: Power, best: Strongest, order: SampledOrder, *, fractions: list[float]
) -> Curves:
    """Imprecision and overlap per fraction, and Kendall's τ-b between score and spreading power."""
    sizes = selection_sizes(len(ranking.order), fractions)
    estimates: dict[str, Floats | Estimate] = {
        "imprecision": imprecision(power.batches, best, ranking.order, sizes),
        "overlap": overlap_against(order, ranking.order, sizes),
    }
    tau = tau_against(order, ranking.tiers)
    return curves(estimates, power.probability, kendall_tau=tau)
