"""The strong components of a sample, and the arcs between them."""

from typing import NamedTuple

import numpy as np

from mec_experiments.methods import Ints, kernel
from mec_experiments.problems.spreaders.reach.live_arcs import LiveArcs

UNMET, FINISHED = 0, 2**30


class Components(NamedTuple):
    """Components are numbered so that arcs lead to lower numbers. Only the first `count` are used.

    Component c has the nodes `members[member_bounds[c]:member_bounds[c + 1]]`, and arcs to the
    components `children[child_bounds[c]:child_bounds[c + 1]]`.

    A node's mark is `UNMET` until the search meets it. It is then its *low link*: the lowest place
    on the stack of open nodes that it is known to reach, from 1. In the end it is `FINISHED` plus
    its component.
    """

    marks: Ints
    members: Ints
    member_bounds: Ints
    children: Ints
    child_bounds: Ints


def room_for_components(nodes: int, arcs: int) -> Components:
    return Components(
        marks=np.full(nodes, UNMET, dtype=np.uint32),
        members=np.empty(nodes, dtype=np.uint32),
        member_bounds=np.zeros(nodes + 1, dtype=np.uint32),
        children=np.empty(arcs + 1, dtype=np.uint32),
        child_bounds=np.zeros(nodes + 1, dtype=np.uint32),
    )


@kernel
def find_components(live: LiveArcs, sources: Ints, found: Components) -> int:
    """Tarjan's (1972) algorithm on all that the sources reach. Returns the number of components."""
    marks, members, bounds = found.marks, found.members, found.member_bounds
    # For each depth of the depth-first search: the node, its next arc, and its place on the stack.
    path, next_arcs = np.empty_like(members), np.empty_like(members)
    places, open_nodes = np.empty_like(members), np.empty_like(members)
    components, finished = 0, 0
    for source in sources:
        if marks[source] != UNMET:
            continue
        path[0], next_arcs[0], open_nodes[0] = source, live.first[source], source
        marks[source] = places[0] = 1
        depth, height = 0, 1
        while depth >= 0:
            u = path[depth]
            arc, end = np.uint64(next_arcs[depth]), np.uint64(live.first[u] + live.out_degree[u])
            while arc < end:
                v = live.heads[arc]
                if marks[v] == UNMET:
                    if live.out_degree[v]:
                        break
                    # A node without arcs is a component by itself, and needs no step down.
                    marks[v], members[finished] = FINISHED + components, v
                    finished, components = finished + 1, components + 1
                    bounds[components] = finished
                marks[u] = min(marks[u], marks[v])
                arc += np.uint64(1)
            if arc < end:
                # Step down. This arc is read again on the way back, which passes the low link up.
                v, next_arcs[depth] = live.heads[arc], arc
                open_nodes[height] = v
                depth, height = depth + 1, height + 1
                path[depth], next_arcs[depth] = v, live.first[v]
                marks[v] = places[depth] = height
                continue
            if marks[u] == places[depth]:  # u reaches no open node below it, so it ends a component
                while height >= places[depth]:
                    height -= 1
                    v = open_nodes[height]
                    marks[v], members[finished] = FINISHED + components, v
                    finished += 1
                components += 1
                bounds[components] = finished
            depth -= 1
    return components


@kernel
def link_components(live: LiveArcs, found: Components, count: int) -> None:
    """List the components that each component has arcs to, once each."""
    last_listed_by, listed = np.empty(count, dtype=np.uint32), 0
    for component in range(count):
        last_listed_by[component] = component
        for member in range(found.member_bounds[component], found.member_bounds[component + 1]):
            u = found.members[member]
            for arc in range(live.first[u], live.first[u] + live.out_degree[u]):
                child = found.children[listed] = np.uint32(found.marks[live.heads[arc]] - FINISHED)
                listed += last_listed_by[child] != component  # a branch would be hard to foresee
                last_listed_by[child] = component
        found.child_bounds[component + 1] = listed
