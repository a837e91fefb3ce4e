"""Temporal PageRank (Rozenshtein and Gionis 2016)."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.data.timed import contacts_in
from mec_experiments.methods import Cost, Floats, Ints, Role, inline_kernel, kernel, method

BelowOne = Annotated[float, Field(ge=0, lt=1)]


class Walkers(NamedTuple):
    """By node. `offered` and `departures` sum over the node's contacts at the present time."""

    visits: Floats
    waiting: Floats
    offered: Floats
    departures: Floats


@method(Cost(lambda size, **_: 1e-3 + 5e-8 * size.contacts), Role(uses_times=True, faces="in"))
def temporal_pagerank(network: Network, *, alpha: BelowOne = 0.85, beta: BelowOne = 0.5) -> Floats:
    """The share of all visits that u gets from walks along contacts at rising times.

    Each contact starts 1 - alpha walkers at its source. Of those who wait there, alpha visit its
    target, alpha (1 - beta) then wait at the target, and beta still wait at the source. So beta is
    the chance to let a contact pass; 0 here is what the paper writes as 1.

    The paper takes contacts one by one. Simultaneous ones have no order, so here they form no
    chain, and those from one node share its walkers equally.
    """
    contacts = contacts_in(network)
    listed = contacts.times, contacts.sources, contacts.targets
    visits = _visits(*listed, float(alpha), float(beta), network.nodes, network.directed)
    return np.asarray(visits / (visits.sum() or 1.0))


@kernel
def _visits(
    times: Floats,
    sources: Ints,
    targets: Ints,
    alpha: float,
    beta: float,
    nodes: int,
    directed: bool,
) -> Floats:
    walkers = Walkers(np.zeros(nodes), np.zeros(nodes), np.zeros(nodes), np.zeros(nodes))
    first = 0
    for last in range(len(times)):
        u, v = np.uint32(sources[last]), np.uint32(targets[last])
        is_last_of_its_time = last + 1 == len(times) or times[last + 1] != times[last]
        if is_last_of_its_time and first == last:  # alone at its time, as most contacts are
            from_u = _set_out(walkers, u, alpha, beta)
            if not directed:
                _arrive(walkers, u, _set_out(walkers, v, alpha, beta), alpha, beta)
            _arrive(walkers, v, from_u, alpha, beta)
            first += 1
            continue
        _offer(walkers, u, alpha, beta)
        if not directed:
            _offer(walkers, v, alpha, beta)
        if is_last_of_its_time:
            for contact in range(first, last + 1):
                u, v = np.uint32(sources[contact]), np.uint32(targets[contact])
                _arrive(walkers, v, _take_share(walkers, u), alpha, beta)
                if not directed:
                    _arrive(walkers, u, _take_share(walkers, v), alpha, beta)
            first = last + 1
    return walkers.visits


@inline_kernel
def _set_out(walkers: Walkers, u: Any, alpha: float, beta: float) -> Any:
    """Start new walkers at u, and return all those who see its contact."""
    present = walkers.waiting[u] + (1 - alpha)
    walkers.visits[u] += 1 - alpha
    walkers.waiting[u] = beta * present
    return present


@inline_kernel
def _arrive(walkers: Walkers, v: Any, count: float, alpha: float, beta: float) -> None:
    walkers.visits[v] += alpha * count
    walkers.waiting[v] += alpha * (1 - beta) * count


@inline_kernel
def _offer(walkers: Walkers, u: Any, alpha: float, beta: float) -> None:
    walkers.offered[u] += _set_out(walkers, u, alpha, beta)
    walkers.departures[u] += 1


@inline_kernel
def _take_share(walkers: Walkers, u: Any) -> Any:
    """An equal share for one of u's contacts. After the last, nothing is left."""
    share = walkers.offered[u] / walkers.departures[u]
    walkers.offered[u] -= share
    walkers.departures[u] -= 1
    return share
