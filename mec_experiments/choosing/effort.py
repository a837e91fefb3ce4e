"""Effort is a count of steps, never a time, so that results repeat."""

import math
from typing import Annotated

from pydantic import Field

from mec_experiments.methods import Size

Effort = Annotated[float, Field(gt=0, le=20)]


def more_if_small(steps: float, size: Size, small: int = 20_000) -> int:
    """Under `small` links steps cost little, so a network gets up to ten times as many.

    One of a few dozen nodes has too few orders to need them all.
    """
    return math.ceil(steps * max(1, min(10, size.nodes // 10, small // (size.links + 1))))


def sample_size(size: Size, effort: float) -> int:
    """How many infections a sample of outbreaks holds. The cap bounds memory."""
    return math.ceil(effort * min(max(300 * size.nodes, 5e5), 3e7))
