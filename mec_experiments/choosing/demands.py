"""From what a user asks for to `Constraints`. What cannot be met is refused before any search."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.task import Task
from mec_experiments.data.matching import names_of
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, counted, examples, spelled
from mec_experiments.methods import Bools, Floats, Ints


class Demand(NamedTuple):
    """Items go by their numbers, and an unknown cost is NaN. `costs_file` is named in errors."""

    k: int | None = None
    candidates: Bools | None = None
    already: Ints = NONE
    costs: Floats | None = None
    max_cost: float | None = None
    on_links: bool = False
    costs_file: str = ""


def constraints_of(task: Task, network: Network, demand: Demand) -> Constraints:
    k, candidates, already, costs, max_cost, on_links, _ = demand
    if not on_links:
        _check_origins(task, network, already, "already")
        if not (may_pick := task.may_pick(network)).all():
            candidates = may_pick if candidates is None else candidates & may_pick
    items, item = (network.links, "link") if on_links else (network.nodes, "node")
    is_open = np.ones(items, dtype=np.bool_) if candidates is None else candidates.copy()
    is_open[already] = False
    count = int(is_open.sum())
    if not count and k != 0:
        raise InputError(f"No {item} is left to pick: each is excluded, or in place already.")
    if k is not None and k > count:
        among = f"the network's {counted(count, item)}"
        if count < items:
            among = f"the {counted(count, item)} that may be picked"
        raise InputError(f"{spelled('k')} {k:,} is more than {among}.")
    if max_cost is not None and costs is None:
        raise InputError(
            f"{spelled('max_cost')} needs {spelled('costs')}, with the cost of each {item}."
        )
    if costs is not None:
        _check_costs(network, demand, is_open)
    cap = math.inf if max_cost is None else max_cost
    return Constraints(
        most=count if k is None else k,
        candidates=candidates,
        already=np.unique(already).astype(np.int64),
        costs=costs,
        max_cost=cap,
        on_links=on_links,
    )


def constraints_like(task: Task, network: Network, picks: Ints, on_links: bool) -> Constraints:
    """Those under which the rivals of some given picks choose as many."""
    if on_links:
        return Constraints(len(picks), on_links=True)
    _check_origins(task, network, picks, "picks")
    may_pick = task.may_pick(network)
    return Constraints(len(picks), candidates=None if may_pick.all() else may_pick)


def _check_origins(task: Task, network: Network, nodes: Ints, source: str) -> None:
    if task.origins is None:
        return
    barred = task.origins[~replace(task, first_mode=None).may_pick(network)[task.origins]]
    if len(both := np.intersect1d(nodes, barred)):
        raise InputError(
            f"{spelled(source)} and {spelled('origins')} both name "
            f"{examples(names_of(network, both, False))}, but we cannot {task.wording.verb} an "
            "origin. Take it off one of the lists."
        )


def _check_costs(network: Network, demand: Demand, is_open: Bools) -> None:
    costs = demand.costs
    assert costs is not None
    faults = {"has no number for": np.isnan(costs) & is_open}
    faults["must be finite and not negative, which it is not for"] = (costs < 0) | np.isinf(costs)
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            names = names_of(network, np.flatnonzero(is_faulty), demand.on_links)
            source = ": ".join(filter(None, (demand.costs_file, spelled("costs"))))
            raise InputError(f"{source} {fault} {examples(names)}. Every candidate needs a cost.")
    cheapest = costs[is_open].min(initial=math.inf)
    if demand.max_cost is not None and demand.max_cost < cheapest < math.inf:
        raise InputError(
            f"{spelled('max_cost')} {demand.max_cost:g} pays for nothing: the cheapest candidate "
            f"costs {cheapest:g}."
        )
