"""A new order for one window: put back first what adds least to the largest component.

No one rule suits all networks or all parts of an order, so each call draws its own.
"""

from typing import Any, NamedTuple

import numpy as np

from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.heap import Heap, heap_of, pop_min, sift_down, sift_up
from mec_experiments.methods.kernels import inline_kernel
from mec_experiments.methods.random_draws import stream, uniform
from mec_experiments.spreading.percolation import find_root


class Window(NamedTuple):
    """The `width` nodes to order come first. Each component that they touch is one more node."""

    offsets: Ints
    targets: Ints
    sizes: Ints
    width: int


class Rule(NamedTuple):
    """A node's price is the summed appeal of what it would join, the largest component aside.

    A component's appeal is its size over its number of neighbours to the power of `sharing`. Each
    neighbour that is still out adds `caution`. `loyalty` favours the present order, and `noise` any
    other. Touching the largest component then adds its size, up to `cap`.
    """

    cap: float
    loyalty: float
    sharing: float
    caution: float
    noise: float


@kernel
def draw_rule(seed: Any) -> Rule:
    draws = [uniform(stream(seed, index)) for index in range(6)]
    return Rule(
        np.inf if draws[0] < 0.3 else 400.0 * draws[1] ** 4,
        1e-3 + 8 * draws[2] ** 2,
        max(0.0, 1.3 * draws[3] - 0.3),
        2 * draws[4] ** 3,
        draws[5] ** 2,
    )


@kernel
def reorder(window: Window, present: Ints, seed: Any) -> Ints:
    """Put back the node with the lowest price under a random `Rule`, and repeat.

    The keys in the heap may be too low, and are worked out anew when they come first.
    """
    offsets, targets, _, width = window
    rule = draw_rule(seed)
    sizes, count = window.sizes.copy(), len(window.sizes)
    parents = np.arange(count).astype(np.int32)  # a union-find forest, with -1 for nodes still out
    parents[:width] = -1
    next_member = np.arange(count).astype(np.int32)  # each component is a circular list
    appeals, giant = sizes.astype(np.float64), -1
    for component in range(width, count):
        appeals[component] /= float(offsets[component + 1] - offsets[component]) ** rule.sharing
        if giant < 0 or sizes[component] > sizes[giant]:
            giant = component
    # What has been met in the current look at some neighbours has `seen` equal to `stamp`.
    seen, stamp = np.zeros(count, dtype=np.int64), 0
    factors = np.empty(width)
    for place, u in enumerate(present):
        factors[u] = np.exp(
            rule.loyalty * place / width + rule.noise * uniform(stream(seed, 6 + place))
        )
    heap, left = heap_of(np.zeros(width)), width
    order = np.empty_like(present)
    penalty = min(rule.cap, float(sizes[giant]) if giant >= 0 else 0.0)
    while left:
        u = heap.nodes[0]
        stamp += 1
        price = appeals[u]
        for v in targets[offsets[u] : offsets[u + 1]]:
            if parents[v] < 0:
                price += rule.caution
                continue
            root = find_root(parents, v)
            if seen[root] != stamp:
                seen[root] = stamp
                if root != giant:
                    price += appeals[root]
        touches_giant = giant >= 0 and seen[giant] == stamp
        price *= factors[u]
        if touches_giant:
            price += penalty
        if price > 1.0001 * heap.keys[u]:
            heap.keys[u] = price
            sift_down(heap, u, left)
            if heap.nodes[0] != u:
                continue

        # Put u back, and merge the components of its neighbours.
        order[width - left] = u
        left = pop_min(heap, left)
        parents[u] = u
        merged = u
        if touches_giant:
            merged = parents[u] = giant
            sizes[giant] += 1
        for v in targets[offsets[u] : offsets[u + 1]]:
            other = merged if parents[v] < 0 else find_root(parents, v)
            if other == merged:
                continue
            if touches_giant:
                stamp += 1
                _discount(
                    window, other, next_member, parents, seen, stamp, appeals[other], factors, heap
                )
            else:
                if sizes[other] > sizes[merged]:
                    merged, other = other, merged
                appeals[merged] += appeals[other]
                next_member[merged], next_member[other] = next_member[other], next_member[merged]
            parents[other] = merged
            sizes[merged] += sizes[other]
        if giant < 0 or sizes[merged] > sizes[giant]:
            if giant >= 0:
                appeals[giant], next_member[giant] = sizes[giant], giant
            giant = merged
        # Raising the penalty in steps keeps all who touch from being priced anew each time.
        if sizes[giant] > 1.25 * penalty:
            penalty = min(rule.cap, float(sizes[giant]))
    return order


@inline_kernel
def _discount(
    window: Window,
    component: Any,
    next_member: Ints,
    parents: Ints,
    seen: Ints,
    stamp: int,
    appeal: float,
    factors: Floats,
    heap: Heap,
) -> None:
    """A component that joins the largest no longer adds to its other neighbours' prices."""
    member = component
    while True:
        for arc in range(window.offsets[member], window.offsets[member + 1]):
            v = window.targets[arc]
            if parents[v] < 0 and seen[v] != stamp:
                seen[v] = stamp
                heap.keys[v] -= appeal * factors[v]
                sift_up(heap, v)
        member = next_member[member]
        if member == component:
            return
