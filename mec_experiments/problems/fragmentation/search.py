"""What dismantling and critical nodes share: the best set to remove, by the components left."""

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.errors import counted
from mec_experiments.methods import Floats, Ints
from mec_experiments.problems.fragmentation.cuts.search import best_cut
from mec_experiments.problems.fragmentation.model import fragments, levels_of

COMPONENTS = "Components are those that are left when directions and weights are ignored."
MOST_HARM = "Protecting them prevents this loss, but others may then do nearly as much damage."


def best_removal(
    network: Network,
    constraints: Constraints,
    estimates: Floats,
    by_largest: bool,
    effort: float,
    seed: int,
) -> Ints:
    """Anneal a cut, and let exchanges use what room it leaves."""

    def loss(picks: Ints) -> tuple[float, ...]:
        levels = levels_of(network, np.append(constraints.already, picks), constraints.on_links)
        pairs, largest = fragments(network, levels)
        return (largest[-1], pairs[-1]) if by_largest else (pairs[-1],)

    cut = best_cut(network, constraints, estimates, by_largest, effort, seed)
    exchange = Exchange(network, constraints, loss, estimates, seed)
    trials = trials_for(30 * (network.nodes + network.links), effort)
    by_estimate = np.argsort(-estimates, kind="stable")
    return exchange.best_first(exchange.best([cut, by_estimate], trials), trials)


def what_is_left(network: Network, picks: Ints, on_links: bool) -> str:
    """The components after the removal, in a sentence."""
    is_left = np.ones(network.links if on_links else network.nodes, dtype=np.bool_)
    is_left[picks] = False
    if on_links:
        components = network.keep_arcs(is_left[network.link_of_each_arc()]).components()
    else:
        rest = network.keep_arcs(is_left[network.sources] & is_left[network.targets])
        components = rest.components()[is_left]
    sizes = np.sort(np.unique(components, return_counts=True)[1])[::-1]
    if not len(sizes):
        return ""
    largest = ", ".join(f"{size:,}" for size in sizes[:5])
    which = ". The five largest are" if len(sizes) > 5 else ","
    return (
        f"What is left of the {counted(network.nodes, 'node')} forms "
        f"{counted(len(sizes), 'component')}{which} of size {largest}."
    )
