"""Drawing which links transmit, and joining their ends into components."""

from typing import Any

import numpy as np

from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.random_draws import (
    STEP,
    geometric,
    geometric_scale,
    mix,
    uniform,
)

DRAW_EACH_ABOVE = 0.15  # above this probability each link gets a draw, and below it each gap does


@kernel
def keep_links(
    count: int, probability: float, state: Any, kept: Ints, chances: Floats | None = None
) -> int:
    """Put a sample of 0 to count - 1 into `kept`, in order, and return its size.

    Links that have their own `chances` ignore the `probability`. Where each link gets a draw, it
    is always written and counted only if it stays, since a branch would be unpredictable.
    """
    size = 0
    if chances is not None:
        for link in range(count):
            state += STEP
            kept[np.uint64(size)] = link
            size += uniform(state) < chances[link]
        return size
    if DRAW_EACH_ABOVE < probability < 1:
        # A draw for each link beats a logarithm for each kept link.
        limit = np.uint64(probability * 2.0**64)
        for link in range(count):
            state += STEP
            kept[np.uint64(size)] = link
            size += mix(state) < limit
        return size
    scale = geometric_scale(probability)
    link = geometric(state, scale)
    while link < count:
        kept[size] = link
        size += 1
        state += STEP
        link += 1 + geometric(state, scale)
    return size


@kernel
def find_root(parents: Any, node: Any) -> Any:
    """The root in a union-find forest, halving the path on the way."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def join(parents: Any, sizes: Any, u: Any, v: Any) -> Any:
    """Unite the sets of u and v. Returns the product of their sizes, or 0 if they were one."""
    u, v = find_root(parents, u), find_root(parents, v)
    if u == v:
        return 0
    product = np.int64(sizes[u]) * np.int64(sizes[v])
    big, small = (u, v) if sizes[u] >= sizes[v] else (v, u)
    parents[small] = big
    sizes[big] += sizes[small]
    return product
