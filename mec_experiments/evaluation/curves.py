"""The result of judging one ranking in one setting."""

from dataclasses import dataclass

import numpy as np

from mec_experiments.arrays import Floats


@dataclass(frozen=True, eq=False)
class Curves:
    """A row of `values` per metric and a column per fraction, and results that have no fraction.

    `errors` are standard errors, NaN where nothing is sampled. `parameter` is the number that the
    setting came to on this network.
    """

    metrics: list[str]
    values: Floats
    errors: Floats
    parameter: float | None
    overall: dict[str, float | None]


def curves(
    values: dict[str, Floats],
    errors: dict[str, Floats] | None = None,
    parameter: float | None = None,
    **overall: float | None,
) -> Curves:
    """Gather curves by metric."""
    rows = [(errors or {}).get(name, np.full(len(row), np.nan)) for name, row in values.items()]
    return Curves(list(values), np.array([*values.values()]), np.array(rows), parameter, overall)


def standard_error(total: Floats, squares: Floats, samples: int) -> Floats:
    """The standard error of a mean, from the samples' sum and sum of squares."""
    if samples < 2:
        return np.full(len(total), np.nan)
    return np.sqrt(np.maximum(squares - total**2 / samples, 0.0) / (samples - 1) / samples)
