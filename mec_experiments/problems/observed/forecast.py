"""Each node's influence to come, from the known log and the links.

A Poisson regression learns how the first half of the log predicts the credit in its second half.
It is then applied to the whole log.
"""

import math

import numpy as np

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Floats, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.problems.observed.credit import influence_of

# Each input is the logarithm of a multiple of its mean, plus this, so that 0 has one too.
FLOOR = 0.1
# The inputs' exponents for a log that is too short to tell. A longer one is drawn towards them.
USUAL_EXPONENTS = {
    "out-degree": 0.0,
    "share of the neighbours' sources": 0.0,
    "activity": 0.2,
    "recent activity": 0.3,
    "credit": 0.2,
    "recent credit": 0.2,
    "audience": 0.2,
    "recent audience": 0.2,
    "share of the audience": 0.2,
}
PENALTY = 3.0
MOST_STEPS = 50


def expected_influence(network: Network, cascades: Cascades) -> Floats:
    """In an unknown unit. The network has no self-loops."""
    exponents = np.array([*USUAL_EXPONENTS.values()])
    if (middle := _middle(cascades)) is not None:
        later_credit = influence_of(network, cascades.during(middle, math.inf))
        earlier = _inputs(network, cascades.during(-math.inf, middle))
        spreads = np.diff(network.offsets) > 0
        if later_credit.any():
            exponents = _fitted(earlier[spreads], later_credit[spreads], exponents)
    logarithms = _inputs(network, cascades) @ exponents
    return np.asarray(np.exp(logarithms - logarithms.max()) * (np.diff(network.offsets) > 0))


def _middle(cascades: Cascades) -> float | None:
    try:
        return cascades.moment_after(0.5)
    except UndefinedError:  # most adoptions have the last time, if there are any
        last = cascades.times.max(initial=-math.inf)
        return float(last) if (cascades.times < last).any() else None


def _inputs(network: Network, cascades: Cascades) -> Floats:
    """A row per node, in the order of `USUAL_EXPONENTS`. Its audience is its out-neighbours."""
    middle = _middle(cascades)
    recent = cascades if middle is None else cascades.during(middle, math.inf)
    arcs, ones = network.with_weights(None).matrix(), np.ones(network.nodes)
    in_degrees = sum_by(network.targets, None, network.nodes)
    # With this little for each node, the links alone decide where no adoption is known.
    activity, recent_activity = (
        sum_by(log.nodes, log.is_counted, network.nodes) + 1e-9 for log in (cascades, recent)
    )
    columns = [
        arcs @ ones,
        arcs @ share_of(ones, in_degrees),
        activity,
        recent_activity,
        influence_of(network, cascades),
        influence_of(network, recent),
        arcs @ activity,
        arcs @ recent_activity,
        arcs @ share_of(recent_activity, in_degrees),
    ]
    return np.column_stack([np.log(FLOOR + x / (x.mean() or 1.0)) for x in columns])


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
