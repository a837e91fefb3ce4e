"""Reach by way of strong components, which shares the work between large outbreaks.

All nodes of a strong component reach the same nodes, so searches run between components. A
component's *children* are those that it has arcs to.
"""

import numpy as np

from mec_experiments.methods import Ints, kernel
from mec_experiments.problems.spreaders.reach.live_arcs import LiveArcs
from mec_experiments.problems.spreaders.reach.strong_components import (
    FINISHED,
    UNMET,
    Components,
    find_components,
    link_components,
)


@kernel
def reach_by_components(live: LiveArcs, sources: Ints, found: Components, reach: Ints) -> None:
    """Set the `reach` of the sources. `found` is room to work in, and is left clear."""
    count = find_components(live, sources, found)
    link_components(live, found, count)
    sizes = found.member_bounds[1 : count + 1] - found.member_bounds[:count]
    by_component = _component_reach(sizes, found.children, found.child_bounds)
    for source in sources:
        reach[source] = by_component[found.marks[source] - FINISHED]
    for u in found.members[: found.member_bounds[count]]:
        found.marks[u] = UNMET


@kernel
def _component_reach(sizes: Ints, children: Ints, bounds: Ints) -> Ints:
    """How many nodes each component reaches, itself included.

    A component reaches all that its heaviest child does, so only the rest is searched. Going from
    each component to that child gives a forest, which we walk from the sinks up. On arriving at a
    component, `reached` marks exactly what its heaviest child reaches, and `trail` lists those
    marks in order. The search adds to both, and its additions are taken off on the way down.
    """
    count, reach = len(sizes), np.empty(len(sizes), dtype=np.int64)
    none = count
    heaviest = _heaviest_children(sizes, children, bounds)
    # The components that share a heaviest child form a linked list. The sinks' list is at `none`.
    first_parent, next_sibling = np.full(count + 1, none), np.empty(count, dtype=np.int64)
    for component in range(count):
        next_sibling[component] = first_parent[heaviest[component]]
        first_parent[heaviest[component]] = component
    reached, trail, marked = np.zeros(count, dtype=np.bool_), np.empty(count, dtype=np.int64), 0
    component = first_parent[none]
    while component != none:
        child = heaviest[component]
        total = np.int64(0 if child == none else reach[child])
        reached[component], trail[marked] = True, component
        searched, marked = marked, marked + 1
        while searched < marked:
            current = trail[searched]
            searched += 1
            total += sizes[current]
            for arc in range(bounds[current], bounds[current + 1]):
                if not reached[children[arc]]:
                    reached[children[arc]], trail[marked] = True, children[arc]
                    marked += 1
        reach[component] = total
        # Go on to a parent. Where there is none, go back down until a component has a sibling.
        following = first_parent[component]
        while following == none and component != none:
            while reached[component]:
                marked -= 1
                reached[trail[marked]] = False
            following, component = next_sibling[component], heaviest[component]
        component = following
    return reach


@kernel
def _heaviest_children(sizes: Ints, children: Ints, bounds: Ints) -> Ints:
    """Each component's child that seems to reach most. Any choice gives the right counts.

    A sum over the children counts a node once per path to it. Where that passes the number of all
    nodes it says nothing more, and the longest path decides.
    """
    count, all_nodes = len(sizes), np.int64(sizes.sum())
    heaviest = np.full(count, count)
    by_paths, by_depth = np.zeros(count + 1, dtype=np.int64), np.zeros(count + 1, dtype=np.int64)
    for component in range(count):
        best, total = count, np.int64(sizes[component])
        for arc in range(bounds[component], bounds[component + 1]):
            child = int(np.int64(children[arc]))
            total += by_paths[child]
            if (by_paths[child], by_depth[child]) > (by_paths[best], by_depth[best]):
                best = child
        heaviest[component] = best
        by_paths[component] = min(total, all_nodes)
        by_depth[component] = by_depth[best] + sizes[component]
    return heaviest
