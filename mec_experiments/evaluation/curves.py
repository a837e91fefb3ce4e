"""The result of judging one ranking in one setting, and the intervals around it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Floats, OnDriver, Role, method

LEVEL = 0.05
NORMAL = 1.96
BATCHES = 20  # samples are cut into these, whose spread gives an interval


class Estimate(NamedTuple):
    """Sampled values, their standard errors, and a 95 % interval for the true values."""

    value: Floats
    stderr: Floats
    low: Floats
    high: Floats

    def at(self, places: slice) -> "Estimate":
        return Estimate(*(column[places] for column in self))


@dataclass(frozen=True, eq=False)
class Curves:
    """An `Estimate` per metric, with a column per fraction, and results that have no fraction.

    Where nothing is sampled, all but the values are NaN. `parameter` is the number that the
    setting came to on this network. `errors` has the standard error and the interval of an
    `overall` result. Each of the `lines` has a row of positions above those of an `Estimate`.
    """

    metrics: list[str]
    estimates: Floats
    parameter: float | None
    overall: dict[str, float | None]
    errors: dict[str, Floats] = field(default_factory=dict)
    lines: dict[str, Floats] = field(default_factory=dict)

    def __getitem__(self, metric: str) -> Estimate:
        return Estimate(*self.estimates[self.metrics.index(metric)])


def curves(
    values: dict[str, Floats | Estimate],
    parameter: float | None = None,
    lines: dict[str, tuple[Floats, Floats | Estimate]] | None = None,
    **overall: float | Estimate | None,
) -> Curves:
    """Gather curves by metric. An overall `Estimate` has one column."""
    estimated = {name: value for name, value in overall.items() if isinstance(value, Estimate)}
    return Curves(
        list(values),
        np.array([*map(_estimate, values.values())]),
        parameter,
        {name: float(x.value[0]) if isinstance(x, Estimate) else x for name, x in overall.items()},
        {name: np.concatenate(estimate[1:]) for name, estimate in estimated.items()},
        {name: np.vstack((x, *_estimate(y))) for name, (x, y) in (lines or {}).items()},
    )


@method(OnDriver(), Role(tolerant=True))
def metric_by_metric(**sources: Curves) -> Curves:
    """Curves of one setting, in which each metric comes from the source that bears its name."""
    metrics = [name for name, source in sources.items() if name in source.metrics]
    return Curves(
        metrics,
        np.array([sources[name][name] for name in metrics]),
        next(iter(sources.values())).parameter,
        {name: each.overall[name] for name, each in sources.items() if name in each.overall},
        {name: each.errors[name] for name, each in sources.items() if name in each.errors},
        {name: each.lines[name] for name, each in sources.items() if name in each.lines},
    )


def _estimate(curve: Floats | Estimate) -> Estimate:
    return curve if isinstance(curve, Estimate) else Estimate(curve, *[curve * np.nan] * 3)


def mean_share(total: Floats, squares: Floats, samples: int, whole: float | Floats) -> Estimate:
    """A mean as a share of the `whole`, from the samples' sum and sum of squares."""
    value, error = total / samples / whole, standard_error(total, squares, samples) / whole
    half = t_quantile(samples - 1) * error
    return Estimate(value, error, np.maximum(value - half, 0), np.minimum(value + half, 1))


def mean_of_batches(batches: Floats) -> Estimate:
    """Each column's mean, from a row per batch of samples."""
    mean, low, high = mean_interval(batches)
    return Estimate(mean, (high - mean) / t_quantile(len(batches) - 1), low, high)


def share_of_batches(batches: Floats, whole: float) -> Estimate:
    """Each column's mean as a share of the `whole`, from a row per batch of samples."""
    return mean_share(batches.sum(axis=0), np.square(batches).sum(axis=0), len(batches), whole)


def standard_error(total: Floats, squares: Floats, samples: int) -> Floats:
    """The standard error of a mean, from the samples' sum and sum of squares."""
    if samples < 2:
        return np.full(len(total), np.nan)
    return np.sqrt(np.maximum(squares - total**2 / samples, 0.0) / (samples - 1) / samples)


def t_quantile(freedom: int) -> float:
    """How many standard errors a 95 % interval reaches to each side; NaN without any freedom."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, 1 - LEVEL / 2))


def mean_interval(samples: Floats) -> tuple[Floats, Floats, Floats]:
    """Each column's mean and the ends of its 95 % t interval, which are NaN for a single row."""
    mean, count = samples.mean(axis=0), len(samples)
    if count < 2:
        return mean, mean * np.nan, mean * np.nan
    half = t_quantile(count - 1) * samples.std(axis=0, ddof=1) / np.sqrt(count)
    return mean, mean - half, mean + half
