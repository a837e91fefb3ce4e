"""From the flags of `mec-rank`, and the files that they name, to who may be listed or picked."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.demands import Demand, constraints_of
from mec_experiments.choosing.stakes import Stakes
from mec_experiments.choosing.task import OrderedTask, Task
from mec_experiments.cli.conditions import Condition, having, meeting
from mec_experiments.cli.flags import file_and_options
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools, Ints
from mec_experiments.reading.item_lists import read_item_list
from mec_experiments.reading.item_names import Lookup
from mec_experiments.reading.item_tables import ItemTable, read_item_table, read_own_links

LISTS = ("exclude", "already", "compare", "origins")
FOR_TASKS = ("already", "cost", "max_cost", "remove", "compare", "value")
FOR_SETS = ("only", "exclude", *FOR_TASKS)


class Request(NamedTuple):
    """What the flags ask for. `names` has what the items are called, where a table says so.

    The `table` is that of `--nodes`, or else the network's own file if a flag names its columns.
    """

    qualifies: Bools
    demand: Demand
    own_list: Ints | None
    names: dict[int, str]
    stakes: Stakes
    table: ItemTable | None


def conditions_of(arguments: Namespace) -> list[str]:
    """Who may be picked and what the files stand for, in sentences for a page."""
    conditions = [
        f"Only those {Condition.of(text).in_words()} qualify." for text in arguments.only or ()
    ]
    sentences = {
        "exclude": "Those in {} are excluded.",
        "already": "Those in {} are in place.",
        "compare": "“Your list” is that in {}.",
        "origins": "The scores measure what is near those in {}.",
    }
    if arguments.task:
        sentences["origins"] = "The origins are those in {}."
    for flag, sentence in sentences.items():
        if path := getattr(arguments, flag):
            conditions.append(sentence.format(Path(path).name))
    return conditions


def asks_for_order(task: Task, arguments: Namespace) -> bool:
    """Without any limit, some tasks answer with an order of all nodes."""
    if not isinstance(task, OrderedTask) or arguments.seeds or arguments.max_cost is not None:
        return False
    if task.first_mode is not None:
        raise InputError(f"On two modes, {arguments.task} needs --seeds or --max-cost.")
    if any(getattr(arguments, flag) not in (None, "nodes") for flag in FOR_SETS):
        raise InputError(f"To choose a set, {arguments.task} needs --seeds or --max-cost.")
    return True


def read_request(network: Network, arguments: Namespace) -> Request:
    on_links = arguments.remove == "links"
    table, of_nodes = _tables(network, arguments)
    lists = _read_lists(network, arguments, table, of_nodes)
    qualifies = np.ones(network.links if on_links else network.nodes, dtype=np.bool_)
    qualifies[lists.get("exclude", NONE)] = False
    if table and arguments.only:
        qualifies &= meeting(table, arguments.only)
    costs = None
    if table and arguments.cost:
        is_needed = qualifies.copy()
        is_needed[lists.get("already", NONE)] = False
        costs = table.amounts("cost", arguments.cost, is_needed, arguments.decimal)
    demand = Demand(
        k=arguments.seeds,
        candidates=None if qualifies.all() else qualifies,
        already=lists.get("already", NONE),
        costs=costs,
        max_cost=arguments.max_cost,
        on_links=on_links,
        costs_file=table.table.name if table else "",
    )
    stakes = Stakes(origins=lists.get("origins"))
    if stakes.origins is not None and not len(stakes.origins):
        raise InputError("--origins must list at least one node.")
    if of_nodes and arguments.value:
        stakes = _values(of_nodes, arguments)._replace(origins=stakes.origins)
    names = table.names() if table else {}
    if on_links and of_nodes:
        names = _link_names(network, of_nodes.names()) | names
    return Request(qualifies, demand, lists.get("compare"), names, stakes, of_nodes or table)


def constraints_for(task: Task, network: Network, request: Request) -> Constraints:
    """A task that needs a limit, and was given none, picks its usual share of the items."""
    demand = request.demand
    constraints = constraints_of(task, network, demand)
    if demand.k is None and demand.max_cost is None and task.needs_limit:
        is_one_mode = task.first_mode is None or constraints.on_links
        items = len(request.qualifies) if is_one_mode else task.may_pick(network).sum()
        usual = max(1, round(task.budget * items))
        return replace(constraints, most=min(usual, constraints.most))
    return constraints


def _tables(network: Network, arguments: Namespace) -> tuple[ItemTable | None, ItemTable | None]:
    """The table of what is picked, and that of the nodes.

    Where links are picked, `--nodes` has them, unless `--value` needs it for the nodes. Their
    attributes then stand in the network's own file.
    """
    attributes = [Condition.of(condition).heading for condition in arguments.only or ()]
    attributes += [arguments.cost] if arguments.cost else []
    counted = [arguments.value.partition("=")[0].strip()] if arguments.value else []

    def read(on_links: bool, headings: list[str]) -> ItemTable | None:
        if not arguments.nodes:
            return None
        return read_item_table(network, arguments.nodes, on_links, arguments.sheet, headings)

    if arguments.remove != "links":
        table = read(False, attributes + counted)
        return table, table
    if arguments.nodes and not counted:
        return read(True, attributes), None
    own = read_own_links(network, *file_and_options(arguments), attributes) if attributes else None
    return own, read(False, counted)


def _values(table: ItemTable, arguments: Namespace) -> Stakes:
    """Each node's value: from a column, or 1 for those that meet a condition."""
    if "=" in arguments.value:
        condition = Condition.of(arguments.value, "--value")
        is_counted = having(table, condition, "--value")
        return Stakes(is_counted.astype(np.float64), group=condition.in_words())
    values = table.values(arguments.value, arguments.decimal)
    if np.isin(np.nan_to_num(values), (0, 1)).all():
        return Stakes(values, group=f"marked as {arguments.value}")
    return Stakes(values, arguments.value)


def _link_names(network: Network, names: dict[int, str]) -> dict[int, str]:
    """From the names of both ends."""
    links = zip(*(end.tolist() for end in network.link_list()[:2]), strict=True)
    return {
        link: f"{names[source]} – {names[target]}"
        for link, (source, target) in enumerate(links)
        if source in names and target in names
    }


def _read_lists(
    network: Network, arguments: Namespace, table: ItemTable | None, of_nodes: ItemTable | None
) -> dict[str, Ints]:
    """The items of each list that is given, by its flag. The tables lend names and headings."""
    files = {
        flag: (path, arguments.remove == "links" and flag != "origins")
        for flag in LISTS
        if (path := getattr(arguments, flag))
    }
    if not files:
        return {}
    lookup = Lookup(network, of_nodes.names() if of_nodes else None)
    headings = [cell for each in (table, of_nodes) if each for cell in each.table.header or ()]
    items = {
        file: read_item_list(*file, lookup, headings, arguments.sheet)
        for file in dict.fromkeys(files.values())
    }
    return {flag: items[file] for flag, file in files.items()}
