"""The chance that a link transmits, as a log tells it.

A node of which k in-neighbours adopt does so too with the chance 1 - (1 - b)(1 - p)^k, where b is
the chance from outside. But k counts only the in-neighbours that came before, and their tries take
time. Fitting that formula to the final counts can therefore give p = 0 for a large outbreak.

So the fit follows each node until it adopts. Each adopting in-neighbour adds a *hazard* that
depends on the time since, and that sums to -log(1 - p). That sum is the adoptions that came along
links, over the tries that were made.
"""

from dataclasses import dataclass

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.evaluation.curves import LEVEL, NORMAL
from mec_experiments.methods import Floats, Ints, kernel, sum_by
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.problems.observed.credit import Causes, bounds_of, causes_in

# The classes of delays end at these quantiles. Few tries last long, so the last classes are fine.
CLASS_ENDS = np.concatenate((np.arange(1, 15) / 16, 1 - 0.5 ** np.arange(4, 24), [1]))
COMMON = 1 / 32  # of all delays
FITTING_STEPS = 40
# The share of the tries that were under way, about which the fit may be wrong either way.
DOUBT_OF_DELAYS = 0.05


@dataclass(frozen=True)
class FittedProbability:
    """The probability's best `value`, and a 95 % interval from `low` to `high`."""

    value: float
    low: float
    high: float


def fitted_probability(network: Network, cascades: Cascades) -> FittedProbability:
    network, numbers = network.without_self_loops(), cascades.numbers
    causes = causes_in(network, cascades)
    # Each link from an adopter to a node that never adopts is a whole try that failed.
    among_adopters = causes_in(network, cascades, at_any_time=True).counts
    failed = sum_by(numbers, np.diff(network.offsets)[cascades.nodes] - 1.0 * among_adopters, 0)
    if not failed.any() and not len(causes.adoptions):
        raise InputError("The log cannot tell the probability: no adopter could pass anything on.")
    exposed = sum_by(numbers, causes.counts > 0, 0)
    adoptions = bounds_of(cascades), cascades.nodes, cascades.times
    from_outside, its_variance = _from_outside(network.offsets, network.targets, *adoptions)
    progress, variance_of_delays = _progress_of_tries(cascades, causes, failed.sum())
    tries = failed + sum_by(numbers[causes.adoptions], progress, cascades.count)
    successes = exposed - from_outside

    hazard = successes.sum() / tries.sum()
    # Cascades may differ more than chance makes them, and a few cannot show that they do.
    between_cascades = np.square(successes - hazard * tries).sum()
    variance = max(between_cascades, exposed.sum() + its_variance) / tries.sum() ** 2
    half = NORMAL * np.sqrt(variance + variance_of_delays)
    half += DOUBT_OF_DELAYS * abs(hazard) * progress.sum() / tries.sum()
    # Only the failed tries were followed to their end, so only they show that no more would come.
    unseen = -np.log(LEVEL / 2) / failed.sum() if failed.any() else np.inf
    hazards = np.maximum([hazard, hazard - half, max(0.0, hazard) + half + unseen], 0.0)
    return FittedProbability(*(0.0 - np.expm1(-hazards)).tolist())


def _progress_of_tries(cascades: Cascades, causes: Causes, failed: float) -> tuple[Floats, float]:
    """For each possible cause, the share of its hazard that had passed when the node adopted.

    The hazard is constant within each class of delays. It is fitted by expectation maximisation,
    in which an adoption's possible causes share it by their hazards. The second result is what the
    classes add to the variance of the summed hazard, as the later ones rest on fewer tries.
    """
    effects = np.repeat(np.arange(len(cascades)), causes.counts)
    delays = cascades.times[effects] - cascades.times[causes.adoptions]
    mantissas, exponents = np.frexp(delays)  # delays that differ only by rounding become equal
    delays = np.ldexp(mantissas.round(7), exponents)
    if not len(delays):
        return delays, 0.0
    lengths, distinct, ties = np.unique(delays, return_inverse=True, return_counts=True)
    ends = np.searchsorted(np.cumsum(ties), CLASS_ENDS * len(delays))
    common = np.flatnonzero(ties > max(1, COMMON * len(delays)))  # each is a class of its own
    edges = lengths[np.unique(np.concatenate((ends, common, common[common > 0] - 1)))]
    classes, widths = np.searchsorted(edges, delays), np.diff(edges, prepend=0.0)
    counts = np.bincount(classes)
    # A delay's place within its class goes by its rank, and equal ones share the middle.
    ranks = (np.cumsum(ties) - ties / 2)[distinct]
    places = (ranks - (np.cumsum(counts) - counts)[classes]) / counts[classes]
    is_a_step, longer = ties[distinct] == counts[classes], failed + len(delays) - np.cumsum(counts)
    hazards = counts / (longer + counts)
    for _ in range(FITTING_STEPS):
        stop_if_abandoned()
        # Where time goes in steps, a high hazard strikes early within one.
        in_step = np.clip(sum_by(effects, hazards[classes], 0), 1e-6, 100)
        places = np.where(is_a_step, (1 / in_step - 1 / np.expm1(in_step))[effects], places)
        rates, tries = (hazards / widths)[classes], longer + sum_by(classes, places, 0)
        successes = sum_by(classes, rates / sum_by(effects, rates, 0)[effects], 0)
        hazards = successes / tries
    before = np.cumsum(hazards) - hazards
    variance = (hazards / tries).sum() - hazards.sum() ** 2 / successes.sum()
    return (before[classes] + places * hazards[classes]) / hazards.sum(), max(0.0, float(variance))


@kernel
def _from_outside(
    offsets: Ints, targets: Ints, bounds: Ints, nodes: Ints, times: Floats
) -> tuple[Floats, float]:
    """By cascade, how many adoptions with a possible cause came from outside, and the variance.

    At each moment, things come from outside as often to the nodes that are exposed to an adopter
    as to those that are not.
    """
    adopted_in, exposed_in = np.full((2, len(offsets) - 1), -1)
    from_outside, variance = np.zeros(len(bounds) - 1), 0.0
    for cascade in range(len(bounds) - 1):
        exposed, unexposed, first = 0, len(offsets) - 1, bounds[cascade]
        while first < bounds[cascade + 1]:
            stop, odds = first, exposed / max(1, unexposed)
            while stop < bounds[cascade + 1] and times[stop] == times[first]:
                adopted_in[nodes[stop]] = cascade
                if exposed_in[nodes[stop]] == cascade:
                    exposed -= 1
                else:
                    unexposed -= 1
                    from_outside[cascade] += odds
                    variance += odds**2
                stop += 1
            for node in nodes[first:stop]:
                for other in targets[offsets[node] : offsets[node + 1]]:
                    if adopted_in[other] != cascade and exposed_in[other] != cascade:
                        exposed_in[other] = cascade
                        exposed, unexposed = exposed + 1, unexposed - 1
            first = stop
    return from_outside, variance
