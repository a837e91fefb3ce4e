"""From the flags of `mec-rank`, and the files that they name, to who may be listed or picked."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.demands import Demand, constraints_of
from mec_experiments.choosing.task import OrderedTask, Task
from mec_experiments.cli.conditions import Condition, meeting
from mec_experiments.cli.flags import file_and_options
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools, Ints
from mec_experiments.reading.item_lists import read_item_list
from mec_experiments.reading.item_names import Lookup
from mec_experiments.reading.item_tables import ItemTable, read_item_table, read_own_links

LISTS = ("exclude", "already", "compare", "origins")
FOR_TASKS = ("already", "cost", "max_cost", "remove", "compare")
FOR_SETS = ("only", "exclude", *FOR_TASKS)


class Request(NamedTuple):
    """What the flags ask for. `names` has what the items are called, where a table says so."""

    qualifies: Bools
    demand: Demand
    own_list: Ints | None
    names: dict[int, str]
    origins: Ints | None
    table: ItemTable | None


def conditions_of(arguments: Namespace) -> list[str]:
    """Who may be picked and what the files stand for, in sentences for a page."""
    conditions = []
    for heading, values, _ in map(Condition.of, arguments.only or ()):
        conditions.append(f"Only those whose {heading} is {' or '.join(values)} qualify.")
    sentences = {
        "exclude": "Those in {} are excluded.",
        "already": "Those in {} are in place.",
        "compare": "“Your list” is that in {}.",
        "origins": "The scores measure what is near those in {}.",
    }
    for flag, sentence in sentences.items():
        if path := getattr(arguments, flag):
            conditions.append(sentence.format(Path(path).name))
    return conditions


def asks_for_order(task: Task, arguments: Namespace) -> bool:
    """Without any limit, some tasks answer with an order of all nodes."""
    if not isinstance(task, OrderedTask) or arguments.seeds or arguments.max_cost is not None:
        return False
    if any(getattr(arguments, flag) not in (None, "nodes") for flag in FOR_SETS):
        raise InputError(f"To choose a set, {arguments.task} needs --seeds or --max-cost.")
    return True


def read_request(network: Network, arguments: Namespace) -> Request:
    on_links = arguments.remove == "links"
    table = _item_table(network, arguments)
    lists = _read_lists(network, arguments, table)
    qualifies = np.ones(network.links if on_links else network.nodes, dtype=np.bool_)
    qualifies[lists.get("exclude", NONE)] = False
    if table and arguments.only:
        qualifies &= meeting(table, arguments.only)
    costs = None
    if table and arguments.cost:
        is_needed = qualifies.copy()
        is_needed[lists.get("already", NONE)] = False
        costs = table.costs(arguments.cost, is_needed, arguments.decimal)
    demand = Demand(
        k=arguments.seeds,
        candidates=None if qualifies.all() else qualifies,
        already=lists.get("already", NONE),
        costs=costs,
        max_cost=arguments.max_cost,
        on_links=on_links,
        costs_file=table.table.name if table else "",
    )
    origins = lists.get("origins")
    if origins is not None and not len(origins):
        raise InputError("--origins must list at least one node.")
    names = table.names() if table else {}
    return Request(qualifies, demand, lists.get("compare"), names, origins, table)


def constraints_for(task: Task, network: Network, request: Request) -> Constraints:
    """A task that needs a limit, and was given none, picks its usual share of the items."""
    demand = request.demand
    constraints = constraints_of(task, network, demand)
    if demand.k is None and demand.max_cost is None and task.needs_limit:
        usual = max(1, round(task.budget * len(request.qualifies)))
        return replace(constraints, most=min(usual, constraints.most))
    return constraints


def _item_table(network: Network, arguments: Namespace) -> ItemTable | None:
    """The table of `--nodes`. That of links may be the network's own file."""
    on_links = arguments.remove == "links"
    attributes = [Condition.of(condition).heading for condition in arguments.only or ()]
    attributes += [arguments.cost] if arguments.cost else []
    if arguments.nodes:
        return read_item_table(network, arguments.nodes, on_links, arguments.sheet, attributes)
    if attributes:
        return read_own_links(network, *file_and_options(arguments), attributes)
    return None


def _read_lists(network: Network, arguments: Namespace, table: ItemTable | None) -> dict[str, Ints]:
    """The items of each list that is given, by its flag. The table lends names and headings."""
    paths = {flag: path for flag in LISTS if (path := getattr(arguments, flag))}
    if not paths:
        return {}
    on_links = arguments.remove == "links"
    lookup = Lookup(network, table.names() if table and not on_links else None)
    headings = (table.table.header if table else None) or ()
    items = {
        path: read_item_list(path, on_links, lookup, headings, arguments.sheet)
        for path in dict.fromkeys(paths.values())
    }
    return {flag: items[path] for flag, path in paths.items()}
