"""The flow of a plain walk and its two-level codelength, as Infomap has them, without Infomap."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mec_experiments.communities.flow import Flow, landing_nodes
from mec_experiments.data.network import Network, from_links
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints, kernel, sum_by

# With less teleportation the iteration hardly converges, and the result depends on where it stops.
LEAST_TELEPORTATION = 0.01


@dataclass(frozen=True, eq=False)
class Walk:
    """The visit rates, and the flow on each arc of `network`, scaled by the Markov time.

    Where teleportation is recorded, `leaving` is the flow that teleports from each node, and
    `landing` the share of it all that lands there. Otherwise both are 0.
    """

    network: Network
    flows: Floats
    rates: Floats
    leaving: Floats
    landing: Floats

    def boundaries(self, modules: Ints) -> tuple[Floats, Floats]:
        """Each module's enter rate and exit rate."""
        count, network = int(modules.max()) + 1, self.network
        enter, exit_ = _crossing(network.offsets, network.targets, self.flows, modules, count)
        leaving = sum_by(modules, self.leaving, count)
        landing = sum_by(modules, self.landing, count)
        return (
            enter + (leaving.sum() - leaving) * landing,
            exit_ + leaving * (landing.sum() - landing),
        )

    def codelength(self, modules: Ints) -> float:
        """The two-level map equation, in bits."""
        enter, exit_ = self.boundaries(modules)
        used = exit_ + sum_by(modules, self.rates, len(exit_))
        index = _plogp(enter.sum(keepdims=True)) - _plogp(enter)
        return index + (_plogp(used) - _plogp(exit_) - _plogp(self.rates))


def obstacle(network: Network, flow: Flow) -> str | None:
    """What keeps this flow from being a plain walk, if anything does."""
    options, model = flow.options, flow.model(network)
    if flow.physical is not None:
        return "states or layers"
    if flow.links is None and network.second_mode is not None:
        return "a network with two modes"
    for key in ("regularized", "variable_markov_time"):
        if options.get(key):
            return key
    if model not in ("undirected", "directed", "precomputed"):
        return f"the flow model {model}"
    if model == "undirected" and options.get("recorded_teleportation"):
        return "recorded teleportation under the flow model undirected"
    if model == "directed" and options.get("teleportation_probability", 1) < LEAST_TELEPORTATION:
        return f"a teleportation probability below {LEAST_TELEPORTATION}"
    return None


def plain_walk(network: Network, flow: Flow) -> Walk:
    """The walk of a flow that has no `obstacle`."""
    options, nowhere = flow.options, np.zeros(network.nodes)
    time = options.get("markov_time", 1.0)
    if flow.links is not None and flow.rates is not None:
        *ends, flows = flow.links.T
        network = from_links(network.labels, *ends, directed=True, weights=flows)
        return Walk(network, network.arc_weights * time, flow.rates, nowhere, nowhere)
    network = (network.without_self_loops() if options.get("no_self_links") else network).rescaled()
    if not network.links:
        raise InputError("The network has no links, so it has no flow.")
    if flow.model(network) == "directed":
        return _teleporting(network, time, flow.origins, **options)
    network = network.undirected()
    strengths = sum_by(network.sources, network.weights, network.nodes)
    flows = network.arc_weights / strengths.sum() * time
    return Walk(network, flows, strengths / strengths.sum(), nowhere, nowhere)


def _teleporting(
    network: Network,
    time: float,
    origins: Ints | None,
    *,
    teleportation_probability: float = 0.15,
    to_nodes: bool = False,
    recorded_teleportation: bool = False,
    **_: Any,
) -> Walk:
    """PageRank. Unrecorded, one more step is taken along links (Lambiotte and Rosvall 2012)."""
    nodes, sources, alpha = network.nodes, network.sources, teleportation_probability
    strengths = sum_by(sources, network.weights, nodes)
    shares = network.arc_weights / strengths[sources]
    if to_nodes:
        landing = landing_nodes(network, origins).astype(np.float64)
    elif recorded_teleportation:
        landing = sum_by(network.targets, network.weights, nodes)
    else:
        landing = strengths
    landing = landing / landing.sum()
    rates = _stationary(network.offsets, network.targets, shares, landing, alpha)
    flows = rates[sources] * shares
    if recorded_teleportation:
        leaving = rates * np.where(strengths > 0, alpha, 1.0)
        return Walk(network, flows * ((1 - alpha) * time), rates, leaving, landing)
    flows /= flows.sum()
    rates = sum_by(network.targets, flows, nodes)
    return Walk(network, flows * time, rates, np.zeros(nodes), np.zeros(nodes))


@kernel
def _stationary(
    offsets: Ints, targets: Ints, shares: Floats, landing: Floats, alpha: float
) -> Floats:
    """The visit rates, by power iteration.

    Each step shrinks the change by 1 - alpha or more, so one that does not is only rounding.
    """
    rates, change = landing.copy(), np.inf
    while True:
        arrived, teleported = np.zeros(len(rates)), 0.0
        for u in range(len(rates)):
            walking = (1 - alpha) * rates[u] if offsets[u + 1] > offsets[u] else 0.0
            teleported += rates[u] - walking
            for arc in range(np.uint64(offsets[u]), np.uint64(offsets[u + 1])):
                arrived[np.uint32(targets[arc])] += walking * shares[arc]
        before, change = change, 0.0
        for u in range(len(rates)):
            arrived[u] += teleported * landing[u]
            change += abs(arrived[u] - rates[u])
        rates = arrived
        if not 1e-15 < change < before:
            return np.asarray(rates / rates.sum())


@kernel
def _crossing(
    offsets: Ints, targets: Ints, flows: Floats, modules: Ints, count: int
) -> tuple[Floats, Floats]:
    """The flow along links into each module, and out of it."""
    enter, exit_ = np.zeros(count), np.zeros(count)
    for u in range(len(modules)):
        for arc in range(offsets[u], offsets[u + 1]):
            if modules[targets[arc]] != modules[u]:
                enter[modules[targets[arc]]] += flows[arc]
                exit_[modules[u]] += flows[arc]
    return enter, exit_


def _plogp(rates: Floats) -> float:
    rates = rates[rates > 0]
    return float((rates * np.log2(rates)).sum())
