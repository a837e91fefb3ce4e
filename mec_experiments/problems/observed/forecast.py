"""Each node's influence to come, from the known log and the links.

A Poisson regression learns how an earlier part of the log predicts the credit in the rest. That is
done for three cuts, and the mean of what was learnt is applied to the whole log.
"""

import math

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Floats, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.problems.observed.credit import causes_in, credits_of, influence_of

# Each input is the logarithm of a multiple of its mean, plus this, so that 0 has one too.
FLOOR = 0.1
# The exponents for a log that is too short to tell, and 0 for the other inputs. A longer log is
# drawn towards them.
USUAL_EXPONENTS = {
    "out-degree": 0.3,
    "share of the audience": 0.2,
    "activity": 0.1,
    "recent activity": 0.2,
    "latest activity": 0.1,
    "credit": 0.1,
    "recent credit": 0.1,
    "latest credit": 0.1,
    "recent activity of the audience": 0.1,
    "share of that activity": 0.2,
}
CUTS = 1 / 3, 1 / 2, 2 / 3
DECAY = 8.0  # the first adoption is this many powers of e less "latest" than the last
PENALTY = 3.0
MOST_STEPS = 50


def expected_influence(network: Network, cascades: Cascades) -> Floats:
    """In an unknown unit. The network has no self-loops."""
    inputs, spreads = _inputs(network, cascades), np.diff(network.offsets) > 0
    usual, fits = np.array([USUAL_EXPONENTS.get(name, 0.0) for name in inputs]), []
    for cut in sorted({_cut(cascades, share) for share in CUTS} - {math.inf}):
        later_credit = influence_of(network, cascades.during(cut, math.inf))
        if later_credit.any():
            earlier = _logarithms(_inputs(network, cascades.during(-math.inf, cut)))
            fits.append(_fitted(earlier[spreads], later_credit[spreads], usual))
    logarithms = _logarithms(inputs) @ np.mean(fits or [usual], axis=0)
    return np.asarray(np.exp(logarithms - logarithms.max()) * spreads)


def _cut(cascades: Cascades, share: float) -> float:
    """A moment with adoptions before it and after, or else infinity."""
    try:
        return cascades.moment_after(share)
    except UndefinedError:  # most adoptions have the last time, if there are any
        last = cascades.times.max(initial=-math.inf)
        return float(last) if (cascades.times < last).any() else math.inf


def _inputs(network: Network, cascades: Cascades) -> dict[str, Floats]:
    """A node's *audience* is its out-neighbours. Its *share* of each is 1 / their in-degree."""
    arcs = network.with_weights(None).matrix()
    in_degrees = sum_by(network.targets, None, network.nodes)
    causes, times = causes_in(network, cascades), cascades.times

    def by_node(of_adoptions: Floats) -> Floats:
        return sum_by(cascades.nodes, of_adoptions, network.nodes)

    def shared(of_nodes: Floats) -> Floats:
        return np.asarray(arcs @ share_of(of_nodes, in_degrees))

    later_ones = len(times) - np.searchsorted(np.sort(times), times, side="right")
    weights = {
        "": np.ones(len(times)),
        "recent ": np.where(times >= _cut(cascades, 0.5), 1.0, 0.0),
        "latest ": np.exp(-DECAY * later_ones / max(1, len(times))),
    }
    ones = np.ones(network.nodes)
    inputs = {"out-degree": arcs @ ones, "share of the audience": shared(ones)}
    for when, weight in weights.items():
        inputs[f"{when}activity"] = by_node(weight)
        inputs[f"{when}credit"] = by_node(credits_of(causes, weight))
    # Adoptions in a cascade that still runs may yet be followed, which credits their causes too.
    is_running = sum_by(cascades.numbers, weights["latest "], 0) / np.bincount(cascades.numbers)
    awaited = is_running[cascades.numbers] * inputs["share of the audience"][cascades.nodes]
    return inputs | {
        "activity of the audience": arcs @ inputs["activity"],
        "recent activity of the audience": arcs @ inputs["recent activity"],
        "share of that activity": shared(inputs["recent activity"]),
        "share of what followed others": shared(by_node(weights["recent "] * (causes.counts > 0))),
        "share of those yet to adopt": shared(np.where(inputs["activity"], 0.0, 1.0)),
        "share of the audience's audience": shared(inputs["share of the audience"]),
        "share of the audience's credit": shared(inputs["recent credit"]),
        "awaited credit": by_node(awaited + credits_of(causes, awaited)),
    }


def _logarithms(inputs: dict[str, Floats]) -> Floats:
    return np.column_stack([np.log(FLOOR + x / (x.mean() or 1.0)) for x in inputs.values()])


def _fitted(inputs: Floats, credit: Floats, usual: Floats) -> Floats:
    """Newton's method with halved steps. The intercept only scales all nodes, and drops out."""
    shares = credit / credit.sum()
    # Credit comes in lumps, so its evidence is that of the nodes that share it in effect.
    evidence = 1 / np.square(shares).sum()

    def loss_and_chances(exponents: Floats) -> tuple[float, Floats]:
        logarithms = inputs @ exponents
        logarithms -= np.logaddexp.reduce(logarithms)
        penalty = PENALTY * np.square(exponents - usual).sum() / 2
        return penalty - evidence * (shares @ logarithms), np.exp(logarithms)

    exponents = usual
    loss, chances = loss_and_chances(exponents)
    for _ in range(MOST_STEPS):
        centred = inputs - chances @ inputs
        slope = PENALTY * (exponents - usual) - evidence * (shares @ centred)
        curvature = PENALTY * np.eye(len(usual)) + evidence * (centred.T * chances) @ centred
        step = np.linalg.solve(curvature, slope)
        while np.abs(step).max() > 1e-9 and loss_and_chances(exponents - step)[0] > loss:
            step /= 2
        if np.abs(step).max() <= 1e-9:
            break
        exponents = exponents - step
        loss, chances = loss_and_chances(exponents)
    return exponents
