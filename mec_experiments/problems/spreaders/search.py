"""The best guess at who spreads most: spreading power itself, from many samples of our own."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES
from mec_experiments.methods import Cost, Floats, Size, derive_seed, method
from mec_experiments.problems.spreaders import USUAL_STEPS, Model
from mec_experiments.problems.spreaders.model import (
    FIRST_SAMPLES,
    Power,
    most_samples,
    sampling_seconds,
    spreading_power,
    with_enough_samples,
)
from mec_experiments.spreading.transmission import Transmission

TIMES_THE_JUDGES_CAP = 3
CHEAP_SECONDS = 3.0


def own_cap(seconds_per_sample: float, effort: float) -> int:
    """The most samples to draw against a judge that draws as many as Kendall's τ needs."""
    return math.ceil(effort * TIMES_THE_JUDGES_CAP * most_samples(seconds_per_sample))


def own_power(draw: Callable[..., Power], least: int, most: int | None, seed: int) -> Floats:
    """Each node's mean outbreak, in samples that the judge never sees.

    With `most`, the samples grow as the judge's do, or it would see their noise as our errors.
    """
    seed = derive_seed(seed, "own outbreaks")
    if most is None:
        return draw(samples=least, seed=seed).mean
    return with_enough_samples(draw(samples=max(least, BATCHES), seed=seed), draw, most, seed).mean


def _samples(size: Size, samples: int | None, effort: float, **keys: Any) -> tuple[int, int | None]:
    """At least ten times the judge's number, and more where that costs little; and the cap."""
    cheap = min(2e5, 2e8 / (size.nodes + size.links / 15))
    each = sampling_seconds(size, 1, **keys)
    if keys.get("model") in ("si", "sis"):
        cheap = min(cheap, CHEAP_SECONDS / each)
    least = math.ceil(effort * max(10 * (samples or FIRST_SAMPLES), cheap))
    return least, None if samples else own_cap(each, effort)


def _seconds(size: Size, samples: int | None, effort: float, **keys: Any) -> float:
    least, most = _samples(size, samples, effort, **keys)
    return sampling_seconds(size, max(least, most or 0), **keys)


@method(Cost(_seconds))
def simulated_spreaders(
    network: Network,
    chance: float,
    *,
    samples: int | None,
    recovery: float,
    transmission: Transmission,
    model: Model = "sir",
    steps: int = USUAL_STEPS,
    effort: float,
    seed: int,
) -> Floats:
    """Spreading power, for a judge with so many `samples`, or with as many as τ needs."""
    keys: dict[str, Any] = {"recovery": recovery, "transmission": transmission}
    keys |= {"model": model, "steps": steps}
    draw = partial(spreading_power, network, chance, **keys)
    return own_power(draw, *_samples(network.size, samples, effort, **keys), seed)
