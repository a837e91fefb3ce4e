"""What dismantling and critical nodes share: the best set to remove, by the components left."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.choosing.task import Task
from mec_experiments.choosing.wording import rounded
from mec_experiments.data.network import Network
from mec_experiments.errors import counted
from mec_experiments.methods import Floats, Ints
from mec_experiments.problems.fragmentation.cuts.search import best_cut
from mec_experiments.problems.fragmentation.model import fragments, levels_of
from mec_experiments.problems.fragmentation.supply.model import supplied_values, supply_of

COMPONENTS = "Components are those that are left when directions and weights are ignored."
MOST_HARM = "Protecting them prevents this loss, but others may then do nearly as much damage."
# Annealing rounds values to about five digits of their total, so it starts again if capping those
# that no longer matter makes the total this many times smaller.
FINER, MOST_ANNEALINGS = 16, 4
OUTWEIGHS = 30  # a value so many times its companions' is as good as any larger one


def best_removal(
    task: Task,
    network: Network,
    constraints: Constraints,
    by_largest: bool,
    effort: float,
    seed: int,
) -> Ints:
    """Find a cut, and let exchanges use what room it leaves."""
    values, on_links, prices = task.values, constraints.on_links, constraints.prices(network)
    measure, merits = (
        measure_of(task, network, on_links, by_largest),
        _merits(task, network, on_links),
    )

    def loss(picks: Ints) -> tuple[float, ...]:
        return tuple(row[-1] for row in measure(np.append(constraints.already, picks)))

    orders = [np.argsort(-merit, kind="stable") for merit in merits]
    simple = [constraints.filled(NONE, order, prices) for order in orders]
    estimates = merits[0]
    if len(merits) > 1:
        estimates = np.sum([merit / (merit.sum() or 1) for merit in merits], axis=0)
    cut_for = partial(best_cut, network, constraints, estimates, by_largest, effort, seed)
    cuts: list[Ints] = []
    if values is None or task.origins is not None:
        cuts.append(cut_for(values=values, origins=task.origins))
    else:
        total = np.inf
        for _ in range(MOST_ANNEALINGS):
            removed = np.append(constraints.already, min(simple + cuts, key=loss))
            capped = np.minimum(values, _ceiling(network, removed, on_links, values, by_largest))
            if not 0 < capped.sum() < total / FINER:
                break
            cuts.append(cut_for(values=capped))
            total = capped.sum()
    exchange = Exchange(network, constraints, loss, estimates, seed)
    trials = trials_for(30 * (network.nodes + network.links), effort)
    return exchange.best_first(exchange.best(cuts + simple, trials), trials)


def measure_of(
    task: Task, network: Network, on_links: bool, by_largest: bool
) -> Callable[[Ints], tuple[Floats, ...]]:
    """From picks to the task's value with the first 0, 1, ... of them, and to what breaks ties."""
    if task.origins is not None:
        supply = supply_of(network, task.values, task.origins, on_links)
        return lambda picks: (supplied_values(supply, picks),)

    def measure(picks: Ints) -> tuple[Floats, ...]:
        pairs, largest = fragments(network, levels_of(network, picks, on_links), task.values)
        return (largest, pairs) if by_largest else (pairs,)

    return measure


def _merits(task: Task, network: Network, on_links: bool) -> list[Floats]:
    """What anybody would try: the items at the hubs, at the highest values, and at the origins."""
    merits = [] if task.values is None else [task.values]
    if task.origins is not None:
        merits.append(np.isin(np.arange(network.nodes), task.origins).astype(np.float64))
    if on_links:
        sources, targets, _ = network.link_list()
        per_link = [merit / np.maximum(1, network.degrees()) for merit in merits]
        merits = [(merit[sources] + merit[targets]) * (sources != targets) for merit in per_link]
    return [task.estimates(network, on_links), *merits]


def _ceiling(
    network: Network, removed: Ints, on_links: bool, values: Floats, by_largest: bool
) -> float:
    """Above it, the size of a value hardly matters to cuts that do as well as this one."""
    left, components = _components_left(network, removed, on_links)
    if by_largest:
        return 2 * float(np.bincount(components, values[left]).max(initial=0))
    by_value = np.argsort(-values[left], kind="stable")
    companions = np.delete(by_value, np.unique(components[by_value], return_index=True)[1])
    totals = np.bincount(components[companions], values[left[companions]])
    return OUTWEIGHS * float(totals.max(initial=0))


def _components_left(network: Network, picks: Ints, on_links: bool) -> tuple[Ints, Ints]:
    """The nodes that are left, and the component of each, numbered from 0 without gaps."""
    levels = levels_of(network, picks, on_links, np.array([len(picks)]))
    rest = network.keep_arcs(levels.of_links[network.link_of_each_arc()] == 0)
    left = np.flatnonzero(levels.of_nodes == 0)
    return left, np.unique(rest.components()[left], return_inverse=True)[1]


def what_is_left(task: Task, network: Network, picks: Ints, on_links: bool) -> str:
    """The components after the removal, in a sentence."""
    left, components = _components_left(network, picks, on_links)
    if not len(left):
        return ""
    values = task.node_values(network)[left] if task.value_name else None
    sizes = np.sort(np.bincount(components, values))[::-1]
    largest = ", ".join(rounded(size) if task.value_name else f"{size:,}" for size in sizes[:5])
    which = ". The five largest are" if len(sizes) > 5 else ","
    unit = f"total {task.value_name}" if task.value_name else "size"
    return (
        f"What is left of the {counted(network.nodes, 'node')} forms "
        f"{counted(len(sizes), 'component')}{which} of {unit} {largest}."
    )
