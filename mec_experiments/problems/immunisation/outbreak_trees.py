"""Sampled trees of who infects whom, on links or on contacts.

Over a range of probabilities, each stratum gives as many trees as the highest does.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.data.network import Network
from mec_experiments.data.timed import contacts_in, link_of_each_contact
from mec_experiments.methods import Bools, Floats, Ints, inline_kernel, kernel, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.grouping import group_members
from mec_experiments.methods.interruption import spans
from mec_experiments.methods.random_draws import STEP, geometric, highest_chances, stream, uniform
from mec_experiments.problems.spreaders.forecast import possible_future
from mec_experiments.spreading.temporal.epidemic import epidemic_on
from mec_experiments.spreading.temporal.outbreaks import WORK, mean_outbreak, sample_infections

STRATA_ON_LINKS, STRATA_ON_CONTACTS = 4, 2
# Values are rounded up to whole units, of which all have this many, so that subtracting is exact.
UNITS = 2**24


class Trees(NamedTuple):
    """A *case* is one infection in one tree. Those that a case infects stand side by side."""

    items: Ints  # who is infected, or along which link if those are removed
    parents: Ints  # the case that infected it, or -1 for a root
    first_children: Ints
    counts: Ints  # what it is worth to prevent it


# From the items that are left to trees among them, and to a number for each item that breaks ties.
# Where links are removed, a case that no one link prevents has the item one past the last link.
DrawTrees = Callable[[Bools, np.random.Generator], tuple[Trees, Floats]]


def trees_on_links(
    task: SpreadingTask, network: Network, on_links: bool, of_dominators: bool = False
) -> DrawTrees:
    """Under the independent cascade.

    In trees `of_dominators`, a case hangs below the last that all paths to it pass. They show what
    one more pick saves, where the others show what it would save as part of a cut.
    """
    cases, sources = sample_size(network.size, task.effort), task.sources(network)
    owners = network.link_of_each_arc() if on_links else network.sources
    strata = [exact.chances(network) for exact in task.across_range(STRATA_ON_LINKS)[::-1]]

    def draw(left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
        kept = left[owners] & (network.sources != network.targets)
        if not on_links:
            kept &= left[network.targets]
        rest, chances = network.keep_arcs(kept), [own[kept] for own in strata]
        roots = random.permutation(sources if on_links else sources[left[sources]])
        seed = int(random.integers(2**30))
        nodes, parents, children, along = _draw(rest, chances, roots, cases, of_dominators, seed)
        items = nodes
        if on_links:
            items = np.append(owners[kept], network.links).astype(np.int32)[along]
        counts = _counts(task, nodes, parents, None if on_links else left)
        trees = Trees(items, parents, children, counts)
        # With few cases, the items that no tree tells apart go by their links' chances.
        ties = sum_by(owners[kept], chances[0], len(left))
        return trees_of(items, parents, counts) if of_dominators else trees, ties

    return draw


def trees_on_contacts(
    task: SpreadingTask, network: Network, on_links: bool, ties: Floats
) -> DrawTrees:
    """Under SIR on contacts.

    If the picks are for contacts that are yet to come, each draw of trees first makes up such
    contacts, by drawing from the known ones.
    """
    strata = task.across_range(STRATA_ON_CONTACTS)[::-1]
    diseases = [exact.disease for exact in strata if exact.disease]
    cases, sources = sample_size(network.size, task.effort) / len(strata), task.sources(network)

    def draw(left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
        seen = possible_future(network, random) if contacts_in(network).before_future else network
        epidemics = [epidemic_on(seen, *disease) for disease in diseases]
        highest, links = epidemics[0], link_of_each_contact(seen)
        is_open = left[links] if on_links else left[highest.sources] & left[highest.targets]
        seed = int(random.integers(2**30))
        count = math.ceil(cases / mean_outbreak(highest, seed, is_open, sources))
        parts, so_far = [], 0
        for place, epidemic in enumerate(epidemics):
            work = WORK / len(strata) * (epidemic.work_per_sample / highest.work_per_sample)
            part = sample_infections(epidemic, count, seed + place, is_open, work, sources)
            part.parents[part.parents >= 0] += so_far
            parts.append(part[1:])
            so_far += len(part.nodes)
        nodes, parents, contacts = map(np.concatenate, zip(*parts, strict=True))
        items = np.append(links, network.links)[contacts] if on_links else nodes
        counts = _counts(task, nodes, parents, None if on_links else left)
        return trees_of(items.astype(np.int32), parents, counts), ties

    return draw


def _counts(task: SpreadingTask, nodes: Ints, parents: Ints, nodes_left: Bools | None) -> Ints:
    """A root counts only where that tells picks apart: if it has a value and can be removed.

    `nodes_left` is None where links are removed.
    """
    is_counted = parents >= 0
    if task.values is None:
        return is_counted.astype(np.int32)
    if task.origins is None and nodes_left is not None:
        is_counted = nodes_left[nodes]
    # Those that no tree holds could make all others' values look alike.
    values = np.zeros(len(task.values))
    values[nodes[is_counted]] = 1
    values *= task.values
    units = np.ceil(UNITS * share_of(values, values.sum())).astype(np.int32)
    return np.asarray(units[nodes] * is_counted)


@kernel
def trees_of(items: Ints, parents: Ints, counts: Ints) -> Trees:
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
    return Trees(items[order], new_parents, first_children, counts[order])


def _draw(
    network: Network, strata: list[Floats], roots: Ints, cases: int, of_dominators: bool, seed: int
) -> Ints:
    """Simulate outbreaks from one root after another, until they hold at most about `cases`.

    The `strata` have each arc's chance, and the first gets an equal share of the cases. The rows
    returned are each case's node, parent and first child, and the arc that infects it, or -1.
    """
    size, offsets, targets = network.nodes, network.offsets, network.targets
    columns, last_tree_of = np.empty((4, cases + size + 1), dtype=np.int32), np.full(size, -1)
    case_of = np.empty(size, dtype=np.int32) if of_dominators else None
    scratch = columns, last_tree_of, case_of
    end, tree, state = 0, 0, stream(seed, 0)
    most_cases, trees_each = math.ceil(cases / len(strata)), cases
    for chances in strata:
        arcs = offsets, targets, chances, *highest_chances(offsets, chances)
        first_tree = tree
        for _, stop in spans(most_cases, 10 + len(targets) / size):
            so_far, limits = (end, tree, np.uint64(state)), (stop, first_tree + trees_each)
            end, tree, state = _add_trees(*arcs, roots, *scratch, *so_far, *limits)
        most_cases, trees_each = cases, tree - first_tree
    return columns[:, :end]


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
    case_of: Ints | None,
    end: int,
    tree: int,
    state: Any,
    cases: int,
    trees: int,
) -> tuple[int, int, Any]:
    """Go on from this `end` of the cases, number of a `tree` and random `state`, and return those.

    Geometric draws skip along a node's arcs at the highest of their chances. An arc that is hit
    then transmits with its chance over that highest one, which together gives its own chance.
    With room for the `case_of` each node, the parents are dominators.
    """
    nodes, parents, first_children, along = columns
    while end < cases and tree < trees:
        root = roots[tree % len(roots)]
        nodes[end], parents[end], along[end] = root, -1, -1
        last_tree_of[root] = tree
        if case_of is not None:
            case_of[root] = end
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
                    if case_of is not None:
                        case_of[v] = end
                    end += 1
                elif case_of is not None and uniform(~state) * highest[u] < chances[arc]:
                    _hang_higher(parents, along, case, np.int64(case_of[v]))
                arc += 1 + geometric(state, scales[u])
            case += 1
        tree += 1
    return end, tree, state


@inline_kernel
def _hang_higher(parents: Ints, along: Ints, sender: Any, receiver: Any) -> None:
    """A second path reaches a case, which only what lies on both can prevent.

    Those that the case has reached before are not looked at again, so a few of them stay too low.
    A parent comes before its children, so the later of two cases is never above the other.
    """
    ancestor = receiver
    while ancestor != sender:
        if ancestor > sender:
            ancestor = parents[ancestor]
        else:
            sender = parents[sender]
    if ancestor != receiver:
        parents[receiver], along[receiver] = ancestor, -1
