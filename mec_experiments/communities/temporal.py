"""A walk with memory along contacts that follow one another in time (after Scholtes et al. 2014).

A state is a node with the node that the walker came from, as in the flow `memory`.
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.communities.flow import Flow
from mec_experiments.communities.teleportation import Rate
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, length_of
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError, UndefinedError, spelled
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method
from mec_experiments.methods.arrays import pair_keys
from mec_experiments.methods.grouping import group_members
from mec_experiments.methods.parameters import Positive

MOST_STEPS = 20_000_000  # between states, each of which costs Infomap some hundred bytes


class Departures(NamedTuple):
    """The contacts that leave u are at `starts[u]:starts[u + 1]`, by time.

    Each leads to one of the `targets`, and so into one of the `states`, which are numbered as arcs.
    """

    starts: Ints
    times: Floats
    targets: Ints
    states: Ints


@method(Cost(lambda size, **_: 0.01 + 3e-6 * size.contacts), Role(uses_times=True))
def temporal(
    network: Network,
    *,
    max_wait: Period | None = None,
    teleportation_probability: Rate = 0.15,
    markov_time: Positive = 1.0,
) -> Flow:
    """A walker who came by a contact leaves by one of the node's contacts within `max_wait` after.

    Each contact brings one walker, who takes all those with equal chance. By default `max_wait` is
    the median time until a node next meets somebody other than the one whom the walker came from.
    """
    contacts = contacts_in(network)
    times, sources, targets = contacts.arcs(network.directed)
    arcs = pair_keys(network.sources, network.targets)
    states = np.searchsorted(arcs, pair_keys(sources, targets))
    starts, by_source = group_members(sources, network.nodes)
    departures = Departures(starts, times[by_source], targets[by_source], states[by_source])
    if max_wait is None:
        waits = _waits_for_another(departures, times, sources, targets)
        wait = float(np.median(waits[waits < np.inf])) if (waits < np.inf).any() else np.inf
    else:
        wait = length_of(max_wait, contacts, "max_wait")
    steps = _steps(departures, *group_members(states, len(arcs)), times, targets, wait)
    if len(steps) > MOST_STEPS:
        raise InputError(
            f"The flow temporal has over {MOST_STEPS:,} steps here. Lower {spelled('max_wait')}."
        )
    if not len(steps):
        raise UndefinedError(
            f"No contact follows another within {spelled('max_wait')}, so there is no flow."
        )
    used, numbers = np.unique(steps[:, :2].ravel(), return_inverse=True)
    options = {
        "flow_model": "directed",
        "teleportation_probability": teleportation_probability,
        "markov_time": markov_time,
    }
    links = np.column_stack((numbers.reshape(-1, 2), steps[:, 2])).astype(np.float64)
    return Flow(options, links, network.targets[used.astype(np.int64)].astype(np.int64))


@kernel
def _first_after(departures: Departures, u: int, time: float) -> int:
    first, stop = departures.starts[u], departures.starts[u + 1]
    return int(first + np.searchsorted(departures.times[first:stop], time, side="right"))


@kernel
def _waits_for_another(
    departures: Departures, times: Floats, sources: Ints, targets: Ints
) -> Floats:
    """After each contact, the time until its target meets a third node, which may be endless."""
    # The next departure with another target. That may be another node's, which ends the search.
    next_other = np.full(len(times), len(times))
    for place in range(len(times) - 2, -1, -1):
        is_same = departures.targets[place + 1] == departures.targets[place]
        next_other[place] = next_other[place + 1] if is_same else place + 1
    waits = np.full(len(times), np.inf)
    for contact, u in enumerate(targets):
        place, stop = _first_after(departures, u, times[contact]), departures.starts[u + 1]
        if place < stop and departures.targets[place] == sources[contact]:
            place = next_other[place]
        if place < stop:
            waits[contact] = departures.times[place] - times[contact]
    return waits


@kernel
def _steps(
    departures: Departures, starts: Ints, arrivals: Ints, times: Floats, targets: Ints, wait: float
) -> Floats:
    """Rows of state, next state and weight. It stops early once they are too many.

    The contacts that lead into the state s are `arrivals[starts[s]:starts[s + 1]]`.
    """
    states = len(starts) - 2
    weights, reached = np.zeros(states), np.empty(states, dtype=np.int64)
    steps, count = np.empty((states + 1, 3)), 0
    for state in range(states):
        found = 0
        for contact in arrivals[starts[state] : starts[state + 1]]:
            u, time = targets[contact], times[contact]
            first, stop = (
                _first_after(departures, u, time),
                _first_after(departures, u, time + wait),
            )
            for next_state in departures.states[first:stop]:
                if weights[next_state] == 0:
                    reached[found] = next_state
                    found += 1
                weights[next_state] += 1 / (stop - first)
        if count + found > len(steps):
            steps = np.concatenate((steps, steps))
        for next_state in np.sort(reached[:found]):
            steps[count] = float(state), float(next_state), weights[next_state]
            weights[next_state] = 0.0
            count += 1
        if count > MOST_STEPS:
            break
    return steps[:count]
