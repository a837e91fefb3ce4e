"""Bring a cut within the limits at once, by merging the components that it parts.

Annealing does that better if it has time. In the few sweeps that a large network gets, it can merge
all components before any cut has fitted.

A *border* is all items of the cut that touch the same components.
"""

from typing import Any

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.problems.fragmentation.cuts.starts import surplus_of
from mec_experiments.problems.fragmentation.cuts.state import Problem
from mec_experiments.problems.fragmentation.cuts.survey import survey

# Of the excess load, in one round. Merges of one round do not know of each other, so it is small.
SHARE_TO_SHED = 0.1


def merged_to_fit(problem: Problem, is_out: Bools) -> Bools:
    """Put back whole borders, first those that add the least energy for the load that they free."""
    from scipy.sparse import csr_array

    arcs = np.ones(len(problem.targets), dtype=np.bool_), problem.targets, problem.offsets
    adjacency, is_out = csr_array(arcs, shape=(len(is_out),) * 2), is_out.copy()
    while (surplus := surplus_of(problem, is_out)) > 1:
        stop_if_abandoned()
        cut = np.flatnonzero(is_out)
        neighbours = adjacency[cut]
        borders, added_energies = _borders(problem, is_out, neighbours)
        loads = np.maximum(
            problem.load_per_item * np.bincount(borders),
            problem.load_per_cost * np.bincount(borders, problem.prices[cut]),
        )
        order = np.argsort(added_energies / loads, kind="stable")
        to_shed = SHARE_TO_SHED * (surplus - 1) * problem.full
        count = max(1, int(np.searchsorted(np.cumsum(loads[order]), to_shed)))
        places = np.argsort(order)[borders]
        goes_back = places < count
        # Two neighbours from different borders would join the components of both, so one waits.
        items, others = neighbours[:, cut].nonzero()
        goes_back[items[places[others] < places[items]]] = False
        is_out[cut[goes_back]] = False
    return is_out


def _borders(problem: Problem, is_out: Bools, neighbours: Any) -> tuple[Ints, Floats]:
    """Each item's border, and the energy that each border adds when it is put back.

    `neighbours` is a sparse matrix with a row for each item of the cut.
    """
    from scipy.sparse import csr_array

    parts, energies = survey(problem, is_out)[0], problem.energies
    items, nodes = neighbours.nonzero()
    items, nodes = items[~is_out[nodes]], nodes[~is_out[nodes]]
    labels, components = np.unique(parts.labels[nodes], return_inverse=True)
    entries = np.ones(len(items), dtype=np.bool_), (items, components)
    touches = csr_array(entries, shape=(neighbours.shape[0], len(labels)))
    # A sum of random numbers, one for each component, stands for a set of components.
    sets = touches @ np.random.default_rng(0).integers(2**62, size=len(labels))
    _, first_items, borders = np.unique(sets, return_index=True, return_inverse=True)
    touches, masses = touches[first_items], parts.masses[labels]
    own_masses = np.bincount(borders, problem.masses[is_out]).astype(np.int64)
    before = touches @ energies[masses] + np.bincount(borders, problem.own_energies[is_out])
    return borders, energies[touches @ masses + own_masses] - before
