"""Temporal Katz centrality (Béres, Pálovics, Oláh and Benczúr 2018)."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, length_of
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, Floats, Ints, Role, kernel, method
from mec_experiments.methods.parameters import Positive


@method(Cost(lambda size, **_: 1e-3 + 5e-8 * size.contacts), Role(uses_times=True, faces="in"))
def temporal_katz(
    network: Network, *, beta: Positive | None = None, half_life: Period = "inf"
) -> Floats:
    """Σ beta^length over the walks that end in u, along contacts at strictly rising times.

    A walk counts half for each `half_life` between its first contact and the last of all. The
    default beta is the walks of one contact over the pairs of contacts that meet in a node, so
    that long walks do not drown the short ones.
    """
    contacts = contacts_in(network)
    if not len(contacts):
        return np.zeros(network.nodes)
    times, sources, targets = contacts.times, contacts.sources, contacts.targets
    life = length_of(half_life, contacts, "half_life")
    worth = None if life == np.inf else 0.5 ** ((times[-1] - times) / life)
    beta = beta or _usual_beta(sources, targets, network.nodes, network.directed)
    sums = _walk_sums(times, sources, targets, worth, float(beta), network.nodes, network.directed)
    if not np.isfinite(sums).all():
        raise InputError(f"The sum over walks outgrows all floats here. Lower {spelled('beta')}.")
    return sums


@kernel
def _usual_beta(sources: Ints, targets: Ints, nodes: int, directed: bool) -> float:
    leaving, arriving = np.zeros(nodes), np.zeros(nodes)
    for contact in range(len(sources)):
        leaving[sources[contact]] += 1
        arriving[targets[contact]] += 1
    if not directed:
        leaving = arriving = leaving + arriving
    return float(leaving.sum() / max(leaving.sum(), (leaving * arriving).sum()))


@kernel
def _walk_sums(
    times: Floats,
    sources: Ints,
    targets: Ints,
    worth: Floats | None,
    beta: float,
    nodes: int,
    directed: bool,
) -> Floats:
    """A contact starts one walk, which has the contact's `worth`, and extends those at its source.

    Walks that arrive at the same time cannot be extended yet, so each node keeps its sum from
    before its latest arrivals.
    """
    sums, before, latest = np.zeros(nodes), np.zeros(nodes), np.full(nodes, -np.inf)
    for contact, time in enumerate(times):
        u, v = np.uint32(sources[contact]), np.uint32(targets[contact])
        new = 1.0 if worth is None else worth[contact]
        from_u = before[u] if latest[u] == time else sums[u]
        from_v = before[v] if latest[v] == time else sums[v]
        before[v], latest[v] = from_v, time
        sums[v] += beta * (new + from_u)
        if not directed:
            before[u], latest[u] = from_u, time
            sums[u] += beta * (new + from_v)
    return sums
