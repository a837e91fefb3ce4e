"""Seeds that reach most nodes, by OPIM-C (Tang, Tang, Xiao and Yuan 2018)."""

import math
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.coverage import best_cover, cover_trials, memberships_in
from mec_experiments.choosing.effort import sample_size
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, derive_seed, sum_by
from mec_experiments.methods.progress import steps
from mec_experiments.problems.cascade.model import Model
from mec_experiments.problems.cascade.reverse_sets import Inward, Sample, greedy_cover, sets_met

Epsilon = Annotated[float, Field(ge=0.01, le=0.5)]
# Past the certificate, sampling goes on for better seeds while the sets have fewer members.
MEMBERS = 20_000_000
# At the top of a range, a set may hold most nodes. A certificate would then take gigabytes.
MOST_MEMBERS = 40_000_000
LEAST_MEMBERS = 1_000_000  # under constraints, which may leave only seeds that reach little
# Without constraints greedy seeds are nearly the best, so exchanges get this share of their effort.
PLAIN_EXCHANGES = 0.05
TRIALS_PER_SEED = 3  # fewer are not worth setting the exchanges up


class Certified(NamedTuple):
    """`spread` is from samples that did not choose the seeds. It is `share` of the best or more."""

    seeds: Ints
    spread: float
    share: float
    sample: Sample  # the one that chose them


def most_influential(
    network: Network,
    size: int,
    chances: list[Floats],
    model: Model,
    epsilon: float,
    seed: int,
    effort: float = 1.0,
    values: Floats | None = None,
    most_members: float = math.inf,
) -> Certified:
    """Grow two samples: one chooses the seeds and bounds the best, and the other judges them.

    The share is at least 1 - 1/e - epsilon, unless a chance of 1 in N (at most 1 %) strikes. That
    comes early, so the first sample then grows until its noise costs well under epsilon. The
    `effort` scales that growth. The spread is the mean over the `chances`, each of which has one
    for every arc. Once the sets hold `most_members`, it settles for a lower share.
    """
    nodes = network.nodes
    strata = inward_of(network, chances)
    ties = 0.9 * _tie_ranks(network, chances, values, seed) / nodes
    choosing, checking = (
        Sample(strata, model == "linear_threshold", derive_seed(seed, role), values)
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
        growth = effort * min(wanted, MEMBERS / choosing.members)
        is_certified = share >= 1 - 1 / math.e - epsilon
        if (is_certified or choosing.members > most_members) and growth <= 1:
            break
        turn += min(6, max(1, round(math.log2(growth))))
    total = nodes if values is None else float(values.sum())
    return Certified(seeds, total * reached, share, choosing)


def best_seeds(
    network: Network,
    constraints: Constraints,
    chances: list[Floats],
    model: Model,
    epsilon: float,
    effort: float,
    seed: int,
    values: Floats | None = None,
    is_rough: bool = False,
) -> Ints:
    """A greedy cover of reverse-reachable sets, improved by exchanges, best first.

    Under constraints, the sample is at least as large as for the same number of seeds without.
    A search that `is_rough` or has several `chances` stops at `MOST_MEMBERS`, certified or not.
    """
    degrees = np.argsort(-np.diff(network.offsets), kind="stable")
    count = max(1, len(constraints.filled(NONE, degrees, constraints.prices(network))))
    limit = MOST_MEMBERS if is_rough or len(chances) > 1 else math.inf
    greedy = most_influential(network, count, chances, model, epsilon, seed, effort, values, limit)
    sample = greedy.sample
    if constraints.is_plain:
        trials = cover_trials(network, sample.members, PLAIN_EXCHANGES * effort)
        if trials < TRIALS_PER_SEED * count:
            return greedy.seeds
    else:
        for_small_values = 0 if values is None else sample.members * 3 // 2
        sample.fill(max(LEAST_MEMBERS, sample_size(network.size, effort), for_small_values))
        trials = cover_trials(network, sample.members, effort)
    memberships = memberships_in(network.nodes, sample.parts)
    tie_ranks = _tie_ranks(network, chances, values, seed)
    return best_cover(network, memberships, constraints, trials, seed, tie_ranks)


def _tie_ranks(network: Network, chances: list[Floats], values: Floats | None, seed: int) -> Ints:
    """Large values or high probabilities may use up the sample, so that later seeds often tie.

    Then the one wins that reaches more within one step.
    """
    by_chance = tie_order(network, seed)
    if values is None and len(chances) == 1:
        return by_chance
    values = np.ones(network.nodes) if values is None else values
    onward = chances[len(chances) // 2] * values[network.targets]
    in_one_step = values + sum_by(network.sources, onward, network.nodes)
    return np.argsort(np.lexsort((by_chance, in_one_step)))


def inward_of(network: Network, chances: list[Floats]) -> list[Inward]:
    numbered = network.with_weights(np.arange(1.0, len(network.targets) + 1))
    back = replace(numbered, directed=True).reverse
    arcs = back.arc_weights.astype(np.int64) - 1
    return [Inward(back.offsets, back.targets, own[arcs]) for own in chances]
