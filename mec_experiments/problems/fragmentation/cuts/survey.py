"""The components, and what removing each node would split off, by Hopcroft and Tarjan's search."""

import numpy as np

from mec_experiments.methods import Bools, kernel
from mec_experiments.problems.fragmentation.cuts.state import Components, Problem


@kernel
def survey(problem: Problem, is_out: Bools) -> tuple[Components, float, int]:
    """Also returns the energy and the largest mass. A component's label is the node it starts at.

    A child's subtree splits off with its parent if no link leads from it to an earlier node. The
    labels from N on are spare: a node u that moves may start a component with the label N + u.
    """
    offsets, targets, energies = problem.offsets, problem.targets, problem.energies
    nodes = len(is_out)
    labels, masses = np.empty(nodes, dtype=np.int32), np.zeros(2 * nodes, dtype=np.int32)
    split_masses, split_energies = np.zeros(nodes, dtype=np.int32), problem.own_energies.copy()
    subtree_masses, heaviest_piece = problem.masses.copy(), np.zeros(nodes, dtype=np.int32)
    # A node that is out counts as found last of all, so that the search needs no test for it.
    found_at = np.where(is_out, np.int32(nodes + 1), np.int32(0))
    earliest, stack, order = np.empty((3, nodes), dtype=np.int32)
    next_arc = offsets[:-1].copy()
    found, energy, largest = 0, 0.0, 0
    for root in range(nodes):
        if is_out[root]:
            energy += problem.own_energies[root]
        if found_at[root]:
            continue
        first, top = found, 0
        stack[0] = order[found] = root
        found += 1
        found_at[root] = earliest[root] = found
        while top >= 0:
            u = stack[top]
            arc, stop, reach = next_arc[u], offsets[u + 1], earliest[u]
            while arc < stop and found_at[targets[arc]]:
                reach = min(reach, found_at[targets[arc]])
                arc += 1
            earliest[u], next_arc[u] = reach, arc
            if arc < stop:
                top += 1
                child = stack[top] = order[found] = targets[arc]
                found += 1
                found_at[child] = earliest[child] = found
                continue
            top -= 1
            if top >= 0:
                parent, piece = stack[top], subtree_masses[u]
                subtree_masses[parent] += piece
                earliest[parent] = min(earliest[parent], reach)
                if reach >= found_at[parent]:
                    split_masses[parent] += piece
                    split_energies[parent] += energies[piece]
                    heaviest_piece[parent] = max(heaviest_piece[parent], piece)
        mass = masses[root] = subtree_masses[root]
        energy, largest = energy + energies[mass], max(largest, mass)
        for u in order[first:found]:
            labels[u] = root
            # The main part is the heaviest, which need not be the one with the root.
            rest, heaviest = mass - problem.masses[u] - split_masses[u], heaviest_piece[u]
            if heaviest > rest:
                split_masses[u] += rest - heaviest
                split_energies[u] += energies[rest] - energies[heaviest]
    parents = np.arange(2 * nodes).astype(np.int32)
    return Components(labels, parents, masses, split_masses, split_energies), energy, largest
