"""Seeds that reach most nodes, by OPIM-C (Tang, Tang, Xiao and Yuan 2018)."""

import math
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.coverage import best_cover
from mec_experiments.choosing.effort import sample_size
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, derive_seed, sum_by
from mec_experiments.methods.progress import steps
from mec_experiments.problems.cascade.reverse_sets import Inward, Sample, greedy_cover, sets_met
from mec_experiments.spreading.transmission import Contagion, all_chances

Model = Literal["independent_cascade", "linear_threshold"]
Epsilon = Annotated[float, Field(ge=0.01, le=0.5)]
# Past the certificate, sampling goes on for better seeds while the sets have fewer members.
MEMBERS = 20_000_000
LEAST_MEMBERS = 1_000_000  # under constraints, which may leave only seeds that reach little


class Certified(NamedTuple):
    """`spread` is from samples that did not choose the seeds. It is `share` of the best or more."""

    seeds: Ints
    spread: float
    share: float
    sample: Sample  # the one that chose them


def most_influential(
    network: Network, size: int, chances: Floats, model: Model, epsilon: float, seed: int
) -> Certified:
    """Grow two samples: one chooses the seeds and bounds the best, and the other judges them.

    The share is at least 1 - 1/e - epsilon, unless a chance of 1 in N (at most 1 %) strikes. That
    comes early, so the first sample then grows until its noise costs well under epsilon.
    """
    nodes = network.nodes
    inward, ties = inward_of(network, chances), 0.9 * tie_order(network, seed) / nodes
    choosing, checking = (
        Sample(inward, model == "linear_threshold", derive_seed(seed, role))
        for role in ("choose", "check")
    )
    turn = 1
    for _ in steps("growing the sample", None):
        choosing.grow(256 * 2**turn)
        checking.grow(64 * 2**turn)
        seeds, _, most = greedy_cover(choosing.sets, ties, size)
        judged = sets_met(checking.sets, seeds, nodes)
        # The chances that either bound fails in any turn add up to the one that is allowed.
        a = math.log(2 * max(nodes, 100) * turn * (turn + 1))
        reached = judged / len(checking)
        low = ((math.sqrt(judged + 2 * a / 9) - math.sqrt(a / 2)) ** 2 - a / 18) / len(checking)
        share = low * len(choosing) / (math.sqrt(most + a / 2) + math.sqrt(a / 2)) ** 2
        wanted = max(4 * size / epsilon, 2 / epsilon**2) / (4 * judged + 1)
        growth = min(wanted, MEMBERS / len(choosing.sets.members))
        if share >= 1 - 1 / math.e - epsilon and growth <= 1:
            break
        turn += min(6, max(1, round(math.log2(growth))))
    return Certified(seeds, nodes * reached, share, choosing)


def greedy_on_sample(
    network: Network, size: int, chances: Floats, model: Model, effort: float, seed: int
) -> Ints:
    """The seeds from one sample, whose size follows from the `effort`."""
    sample = Sample(
        inward_of(network, chances), model == "linear_threshold", derive_seed(seed, "choose")
    )
    sets = sample.fill(3 * sample_size(network.size, effort))
    return greedy_cover(sets, 0.9 * tie_order(network, seed) / network.nodes, size)[0]


def best_seeds(
    network: Network,
    constraints: Constraints,
    chances: Floats,
    model: Model,
    epsilon: float,
    effort: float,
    seed: int,
) -> Ints:
    """Under any constraints. The sample is at least one that certifies as many free seeds."""
    degrees = np.argsort(-np.diff(network.offsets), kind="stable")
    count = max(1, len(constraints.filled(NONE, degrees, constraints.prices(network))))
    sample = most_influential(network, count, chances, model, epsilon, seed).sample
    bounds, members = sample.fill(max(LEAST_MEMBERS, sample_size(network.size, effort)))
    return best_cover(network, bounds, members, np.ones_like(members), constraints, effort, seed)


def chances_of(network: Network, contagion: Contagion, model: Model) -> Floats:
    """Each arc's chance. A repeated link is several tries, but towards a threshold they add up."""
    if model == "independent_cascade":
        return all_chances(network, *contagion)
    chances = all_chances(network.with_weights(network.weights), *contagion)
    _check_sums(network, chances)
    return chances


def inward_of(network: Network, chances: Floats) -> Inward:
    back = replace(network.with_weights(chances), directed=True).reverse
    return Inward(back.offsets, back.targets, back.arc_weights)


def _check_sums(network: Network, chances: Floats) -> None:
    sums = sum_by(network.targets, chances, network.nodes)
    if sums.max() > 1 + 1e-4:  # files round their weights
        node = network.labels[int(sums.argmax())].as_py()
        raise InputError(
            f"Probabilities are at most 1, but the links into {node!r} add up to {sums.max():g}. "
            "The threshold model needs a lower probability, or weighted_cascade."
        )
