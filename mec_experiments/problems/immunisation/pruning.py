"""Nodes or links to remove, by cutting sampled trees of who infects whom (after Xie et al. 2023).

Removing a node saves those below it in each tree. That is exact unless a second path leads to
them, so the trees are drawn anew as they shrink.
"""

import math
from typing import Any

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, derive_seed, inline_kernel, kernel
from mec_experiments.methods.grouping import group_members
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.progress import steps
from mec_experiments.problems.immunisation.outbreak_trees import DrawTrees, Trees

# The share of the infections that may be cut away before the trees are drawn anew.
STALE = 0.25


def order_by_trees(
    network: Network,
    constraints: Constraints,
    draw: DrawTrees,
    seed: int,
    cost_power: float = 0.0,
    most_draws: float = math.inf,
) -> Ints:
    """The items to remove, each by what it saves over its cost to the power of `cost_power`.

    Where there may be only `most_draws`, each serves for its share of the picks, even once it is
    stale.
    """
    random = np.random.default_rng(derive_seed(seed, "outbreak trees"))
    order, prices = NONE, constraints.prices(network)
    for draws_made in steps("drawing outbreaks", None):
        room = constraints.most - len(order), constraints.money_left(order)
        prices[prices > room[1]] = prices[order] = np.inf
        if not room[0] or np.isinf(prices).all():
            break
        left = np.ones(len(prices), dtype=np.bool_)
        left[constraints.already] = left[order] = False
        trees, ties = _drawn(draw, left, random)
        factors = np.append(cost_factors(prices, cost_power), 0)
        least_share = 1 / max(1.0, most_draws - draws_made)
        picks = _cut(trees, ties, factors, np.append(prices, np.inf), *room, least_share)
        order = np.append(order, picks)
    return order


def savings_by_trees(
    network: Network, constraints: Constraints, draw: DrawTrees, seed: int
) -> Floats:
    """What each item saves by itself in one draw of trees, in a unit of their own."""
    left = np.ones(constraints.items(network), dtype=np.bool_)
    left[constraints.already] = False
    trees, savings = _drawn(draw, left, np.random.default_rng(derive_seed(seed, "savings")))
    _add_savings(trees, savings)
    return savings[:-1]


def _drawn(draw: DrawTrees, left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
    """The trees, and for each item less than any case counts, to break ties."""
    trees, ties = draw(left, random)
    stop_if_abandoned()
    ties = ties + 1e-9 * random.random(len(left))
    return trees, np.append(0.9 * ties / ties.max(), 0)


@kernel
def _add_savings(trees: Trees, savings: Floats) -> int:
    """Make each case's count that of its subtree, and add it to its item. Returns the total."""
    items, parents, _, counts = trees
    total = 0
    for case in range(len(items) - 1, -1, -1):
        savings[items[case]] += counts[case]
        if parents[case] < 0:
            total += counts[case]
        else:
            counts[parents[case]] += counts[case]
    return total


@kernel
def _cut(
    trees: Trees,
    ties: Floats,
    factors: Floats,
    prices: Floats,
    most: int,
    money: float,
    least_share: float,
) -> Ints:
    """Remove the items that save most infections, times their factors, while there is room.

    It stops once the trees are stale and `least_share` of the room is used, by count or by cost.
    Savings only fall, so a key in the heap is brought up to date only when it comes first.
    """
    items, counts, savings = trees.items, trees.counts, ties.copy()
    infections = _add_savings(trees, savings)
    starts, cases_by_item = group_members(items, len(prices))
    heap, in_heap = heap_of(-savings * factors), len(prices)
    stack = np.empty(len(prices) + 1, dtype=np.int32)
    order, count, saved = np.empty(min(most, len(prices)), dtype=np.int64), 0, 0
    spent = 0.0
    while in_heap and count < most:
        has_share = count >= least_share * most or spent >= least_share * (spent + money)
        if saved > STALE * infections and has_share:
            break
        item = heap.nodes[0]
        if heap.keys[item] != -savings[item] * factors[item]:
            heap.keys[item] = -savings[item] * factors[item]
            sift_down(heap, item, in_heap)
            continue
        in_heap = pop_min(heap, in_heap)
        if factors[item] == 0 or prices[item] > money:
            continue
        order[count] = item
        count += 1
        money, spent = money - prices[item], spent + prices[item]
        for case in cases_by_item[starts[item] : starts[item + 1]]:
            if counts[case]:
                saved += counts[case]
                _prune(trees, case, savings, stack)
    return order[:count]


@inline_kernel
def _prune(trees: Trees, top: Any, savings: Floats, stack: Ints) -> None:
    """Cut off the subtree of the case `top`. No item above or in it can save those cases again."""
    items, parents, first_children, counts = trees
    ancestor, lost = parents[top], counts[top]
    while ancestor >= 0:
        counts[ancestor] -= lost
        savings[items[ancestor]] -= lost
        ancestor = parents[ancestor]
    stack[0], height = top, 1
    while height:
        height -= 1
        case = stack[height]
        savings[items[case]] -= counts[case]
        counts[case] = 0
        child = first_children[case]
        while child < len(items) and parents[child] == case:
            if counts[child]:
                stack[height] = child
                height += 1
            child += 1
