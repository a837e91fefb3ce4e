"""Harmonic temporal closeness by fastest paths (Oettershagen and Mutzel 2020)."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, length_of
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, Floats, Ints, Role, Shards, Size, kernel, method, split
from mec_experiments.methods.interruption import stop_if_abandoned

BLOCK = 32  # nodes whose paths one pass follows. All at once would take quadratic memory


def _seconds(size: Size, **_: Any) -> float:
    return 1e-3 + 2e-9 * size.nodes * (size.contacts + size.nodes)


def _shards(size: Size, **_: Any) -> list[range]:
    return split(size.nodes, _seconds(size) / size.nodes, multiple=BLOCK)


def _merge(shards: Iterable[Floats]) -> Floats:
    return np.concatenate(list(shards))


@method(Cost(_seconds), Shards(_shards, _merge, step=BLOCK), Role(uses_times=True, faces="in"))
def temporal_closeness(
    network: Network, *, step: Period | None = None, shard: range | None = None
) -> Floats:
    """Σ 1 / duration of the fastest path to u from each other node, at strictly rising times.

    A path lasts from its first contact to its last, plus the `step` that one contact takes. By
    default that is the shortest gap between two times.
    """
    contacts, shard = contacts_in(network), shard or range(network.nodes)
    gaps = np.diff(contacts.times)
    if step is not None:
        length = length_of(step, contacts, "step")
    else:
        length = float(gaps[gaps > 0].min()) if gaps.any() else 1.0
    if length == np.inf:
        raise InputError(f"{spelled('step')} must be a finite length of time.")
    arcs, scores = contacts.arcs(network.directed), []
    for first in shard[::BLOCK]:
        stop_if_abandoned()
        scores.append(
            _closeness(*arcs, network.nodes, first, min(BLOCK, shard.stop - first), length)
        )
    return np.concatenate(scores)


@kernel
def _closeness(
    times: Floats, sources: Ints, targets: Ints, nodes: int, first: int, count: int, step: float
) -> Floats:
    """The scores of `count` goals, from the node `first` on, in one pass back in time.

    `arrival[u, goal]` is the earliest arrival at the goal for one who leaves u now or later. A
    contact may be followed only by later ones, so `before` keeps a row as it was until this time.
    Rows exist only for nodes that reach some goal, in the order in which they come to.
    """
    arrival, before = np.empty((nodes, BLOCK)), np.empty((nodes, BLOCK))
    fastest, changed_at = np.empty((nodes, BLOCK)), np.empty(nodes)
    row_of, rows = np.full(nodes, -1), count
    row_of[first : first + count] = np.arange(count)
    arrival[:count], fastest[:count], changed_at[:count] = np.inf, np.inf, np.inf
    for contact in range(len(times) - 1, -1, -1):
        time, v = times[contact], row_of[targets[contact]]
        if v < 0:
            continue
        u = row_of[sources[contact]]
        if u < 0:
            u = row_of[sources[contact]] = rows
            arrival[u], fastest[u], changed_at[u] = np.inf, np.inf, np.inf
            rows += 1
        if changed_at[u] != time:
            for goal in range(BLOCK):
                before[u, goal] = arrival[u, goal]
            changed_at[u] = time
        onward = before if changed_at[v] == time else arrival
        for goal in range(BLOCK):
            arrival[u, goal] = min(arrival[u, goal], onward[v, goal])
        if v < count:
            arrival[u, v] = time
        for goal in range(BLOCK):
            fastest[u, goal] = min(fastest[u, goal], arrival[u, goal] - time)
    scores = np.zeros(BLOCK)
    for goal in range(count):
        fastest[goal, goal] = np.inf
    for row in row_of[row_of >= 0]:
        for goal in range(BLOCK):
            scores[goal] += 1 / (fastest[row, goal] + step)
    return scores[:count]
