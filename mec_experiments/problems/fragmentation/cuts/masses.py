"""Values as whole masses, by which annealing looks up a component's energy in a table."""

import math

import numpy as np

from mec_experiments.methods import Floats, Ints

LEAST_TOTAL, TOTAL_PER_NODE = 2**17, 8


def masses_of(values: Floats, random: np.random.Generator) -> Ints:
    """Each is rounded up or down by chance, so that many small values still add up.

    The unit is a power of two, which keeps the ratios of small whole values as they are.
    """
    total = max(LEAST_TOTAL, TOTAL_PER_NODE * len(values))
    unit = math.ldexp(1, math.frexp(values.sum() / total)[1])
    return np.floor(values / unit + random.random(len(values))).astype(np.int32)
