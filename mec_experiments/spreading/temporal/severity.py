"""A probability that means the same on every sequence of contacts."""

import math

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, method
from mec_experiments.spreading.temporal.epidemic import epidemic_on
from mec_experiments.spreading.temporal.infections import mean_infections

USUAL_SEVERITY = 0.25
SEED = 1  # fixed, so that a severity is one probability on a sequence, whatever the sweep's seed
WORK, LEAST_SAMPLES, MOST_SAMPLES = 2e6, 200, 10_000
HALVINGS = 5


@method(
    Cost(lambda size, severity=None, **_: 1e-3 if severity is None else 1 + 2e-5 * size.contacts)
)
def contact_probability(
    network: Network,
    *,
    infectious_period: float | str,
    probability: float | None = None,
    severity: float | None = None,
) -> float:
    """The `probability`, or else one that has the `severity`, to three digits.

    There the mean outbreak beyond its source is that share of what it is when every contact
    transmits. It is found by simulation, and so is good to a few per cent. Where the weights are
    probabilities, this is their mean, which only tells how much work a sample is.
    """
    certain = epidemic_on(network, 1.0, infectious_period)
    if network.weight_is == "probability":
        if probability is not None or severity is not None:
            raise InputError(
                "The weights are the contacts' probabilities, which leaves no room for a "
                f"probability or a severity. Drop it, or set {spelled('weighted', False)}."
            )
        return float(certain.chances.mean())
    if probability is not None:
        return probability
    never_closed = np.ones(len(certain.times), dtype=np.int64)

    def infections(p: float) -> float:
        epidemic = epidemic_on(network, p, infectious_period)
        samples = epidemic.samples_for(WORK, LEAST_SAMPLES, MOST_SAMPLES)
        return float(mean_infections(epidemic, never_closed, 1, samples, SEED)[0])

    found = {1.0: infections(1.0)}
    wanted = (severity or USUAL_SEVERITY) * found[1.0]
    if wanted >= found[1.0]:
        return 1.0
    low = high = 1.0
    while found[low] >= wanted:
        low, high = low / 4, low
        found[low] = infections(low)
    for _ in range(HALVINGS):
        middle = math.sqrt(low * high)
        found[middle] = infections(middle)
        low, high = (middle, high) if found[middle] < wanted else (low, middle)
    return float(f"{np.interp(wanted, [found[low], found[high]], [low, high]):.3g}")
