"""Nodes or links to remove, by cutting sampled trees of who infects whom (after Xie et al. 2023).

Removing a node saves those below it in each tree. That is exact unless a second path leads to
them, so the trees are drawn anew as they shrink.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import Disease
from mec_experiments.data.network import Network
from mec_experiments.data.timed import contacts_in, link_of_each_contact
from mec_experiments.methods import Bools, Floats, Ints, derive_seed, inline_kernel, kernel, sum_by
from mec_experiments.methods.grouping import group_members
from mec_experiments.methods.heap import heap_of, pop_min, sift_down
from mec_experiments.methods.interruption import spans, stop_if_abandoned
from mec_experiments.methods.progress import steps
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.problems.spreaders.forecast import possible_future
from mec_experiments.spreading.temporal.epidemic import epidemic_on
from mec_experiments.spreading.temporal.outbreaks import mean_outbreak, sample_infections

# The share of the infections that may be cut away before the trees are drawn anew.
STALE = 0.25
MOST_DRAWS_ON_CONTACTS = 12


class Trees(NamedTuple):
    """A *case* is one infection in one tree. Those that a case infects stand side by side."""

    items: Ints  # who is infected, or along which link if those are removed
    parents: Ints  # the case that infected it, or -1 for a root
    first_children: Ints


# From the items that are left to trees among them, and to a number for each item that breaks ties.
# A root's item is one past the last link, where links are removed.
DrawTrees = Callable[[Bools, np.random.Generator], tuple[Trees, Floats]]


def immunisation_order(
    network: Network,
    chances: Floats,
    constraints: Constraints,
    effort: float,
    seed: int,
    cost_power: float = 0.0,
    most_cases: float = math.inf,
) -> Ints:
    """Under the independent cascade. All draws together hold `most_cases` at most."""
    cases, on_links = sample_size(network.size, effort), constraints.on_links
    owners = network.link_of_each_arc() if on_links else network.sources

    def draw(left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
        kept = left[owners] & (network.sources != network.targets)
        if not on_links:
            kept &= left[network.targets]
        rest = network.keep_arcs(kept)
        roots = random.permutation(np.arange(network.nodes) if on_links else np.flatnonzero(left))
        arcs = rest.offsets, rest.targets, chances[kept]
        trees, along = _draw(*arcs, roots, cases, int(random.integers(2**30)))
        if on_links:
            links = np.append(owners[kept], network.links).astype(np.int32)
            trees = trees._replace(items=links[along])
        # With few cases, the items that no tree tells apart go by their links' chances.
        return trees, sum_by(owners[kept], chances[kept], len(left))

    return order_by_trees(network, constraints, draw, seed, cost_power, most_cases / cases)


def order_on_contacts(
    network: Network,
    disease: Disease,
    constraints: Constraints,
    ties: Floats,
    effort: float,
    seed: int,
    cost_power: float,
) -> Ints:
    """Under SIR on contacts.

    If the picks are for contacts that are yet to come, each draw of trees first makes up such
    contacts, by drawing from the known ones.
    """
    on_links, cases = constraints.on_links, sample_size(network.size, effort)

    def draw(left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
        seen = possible_future(network, random) if contacts_in(network).before_future else network
        epidemic, links = epidemic_on(seen, *disease), link_of_each_contact(seen)
        is_open = left[links] if on_links else left[epidemic.sources] & left[epidemic.targets]
        own_seed = int(random.integers(2**30))
        count = math.ceil(cases / mean_outbreak(epidemic, own_seed, is_open))
        _, nodes, parents, contacts = sample_infections(epidemic, count, own_seed, is_open)
        items = np.append(links, network.links)[contacts] if on_links else nodes
        return trees_of(items.astype(np.int32), parents), ties

    return order_by_trees(network, constraints, draw, seed, cost_power, MOST_DRAWS_ON_CONTACTS)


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
        trees, ties = draw(left, random)
        stop_if_abandoned()
        ties = ties + 1e-9 * random.random(len(left))
        ties = np.append(0.9 * ties / ties.max(), 0)
        factors = np.append(cost_factors(prices, cost_power), 0)
        least_share = 1 / max(1.0, most_draws - draws_made)
        picks = _cut(trees, ties, factors, np.append(prices, np.inf), *room, least_share)
        order = np.append(order, picks)
    return order


@kernel
def trees_of(items: Ints, parents: Ints) -> Trees:
    """From cases in any order. Those that one case infects come to stand side by side."""
    starts, by_parent = group_members(parents + 1, len(parents) + 1)
    order, new_parents, first_children = np.empty((3, len(parents)), dtype=np.int32)
    end = starts[1]  # the roots come first
    order[:end], new_parents[:end] = by_parent[:end], -1
    for case in range(len(order)):
        first_children[case] = end
        for place in range(starts[order[case] + 1], starts[order[case] + 2]):
            order[end], new_parents[end] = by_parent[place], case
            end += 1
    return Trees(items[order], new_parents, first_children)


def _draw(
    offsets: Ints, targets: Ints, chances: Floats, roots: Ints, cases: int, seed: int
) -> tuple[Trees, Ints]:
    """Simulate outbreaks from one root after another, until they hold that many `cases`.

    Also returns the arc along which each case is infected, or -1 for a root.
    """
    size = len(offsets) - 1
    columns, last_tree_of = np.empty((4, cases + size + 1), dtype=np.int32), np.full(size, -1)
    arcs = offsets, targets, chances, *highest_chances(offsets, chances)
    end, tree, state = 0, 0, stream(seed, 0)
    for _, stop in spans(cases, 10 + len(targets) / size):
        so_far = end, tree, np.uint64(state)
        end, tree, state = _add_trees(*arcs, roots, columns, last_tree_of, *so_far, stop)
    nodes, parents, first_children, along = columns[:, :end]
    return Trees(nodes, parents, first_children), along


@kernel
def _add_trees(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    highest: Floats,
    scales: Floats,
    roots: Ints,
    columns: Ints,
    last_tree_of: Ints,
    end: int,
    tree: int,
    state: Any,
    cases: int,
) -> tuple[int, int, Any]:
    """Go on from this `end` of the cases, number of a `tree` and random `state`, and return those.

    Geometric draws skip along a node's arcs at the highest of their chances. An arc that is hit
    then transmits with its chance over that highest one, which together gives its own chance.
    """
    nodes, parents, first_children, along = columns
    while end < cases:
        root = roots[tree % len(roots)]
        nodes[end], parents[end], along[end] = root, -1, -1
        last_tree_of[root] = tree
        case = end
        end += 1
        while case < end:
            u = nodes[case]
            first_children[case] = end
            state += STEP
            arc = offsets[u] + geometric(state, scales[u])
            while arc < offsets[u + 1]:
                v = targets[arc]
                state += STEP
                if last_tree_of[v] != tree and uniform(~state) * highest[u] < chances[arc]:
                    last_tree_of[v] = tree
                    nodes[end], parents[end], along[end] = v, case, arc
                    end += 1
                arc += 1 + geometric(state, scales[u])
            case += 1
        tree += 1
    return end, tree, state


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
    items, parents, _ = trees
    subtree_sizes = np.ones(len(items), dtype=np.int32)
    savings, infections = ties.copy(), 0
    for case in range(len(items) - 1, -1, -1):
        if parents[case] < 0:  # a root is no infection
            savings[items[case]] += subtree_sizes[case] - 1
        else:
            savings[items[case]] += subtree_sizes[case]
            subtree_sizes[parents[case]] += subtree_sizes[case]
            infections += 1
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
            if subtree_sizes[case]:
                saved += subtree_sizes[case] if parents[case] >= 0 else subtree_sizes[case] - 1
                _prune(trees, case, subtree_sizes, savings, stack)
    return order[:count]


@inline_kernel
def _prune(trees: Trees, top: Any, subtree_sizes: Ints, savings: Floats, stack: Ints) -> None:
    """Cut off the subtree of the case `top`. No item above or in it can save those cases again."""
    items, parents, first_children = trees
    ancestor, lost = parents[top], subtree_sizes[top]
    while ancestor >= 0:
        subtree_sizes[ancestor] -= lost
        savings[items[ancestor]] -= lost
        ancestor = parents[ancestor]
    stack[0], height = top, 1
    while height:
        height -= 1
        case = stack[height]
        savings[items[case]] -= subtree_sizes[case]
        subtree_sizes[case] = 0
        child = first_children[case]
        while child < len(items) and parents[child] == case:
            if subtree_sizes[child]:
                stack[height] = child
                height += 1
            child += 1
