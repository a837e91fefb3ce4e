"""A task on a user's graph, and that graph's nodes or links as the numbers that a task picks."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, Literal

import numpy as np

from mec_experiments.api import conversion
from mec_experiments.api.analysis import fitted_to
from mec_experiments.api.given import READING_KEYS, NetworkLike, given
from mec_experiments.api.logs import Log, cascades_on
from mec_experiments.choosing.spreading_task import asks_for_times
from mec_experiments.choosing.stakes import Stakes, with_stakes
from mec_experiments.choosing.task import Task
from mec_experiments.config.entries import builtin_entry, choices
from mec_experiments.config.task_checks import check_removes, check_takes_log, check_takes_origins
from mec_experiments.data.matching import find_links, find_nodes, names_of
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples, suggestion
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import Seed, check
from mec_experiments.problems.observed.task import with_log
from mec_experiments.spreading.contagion import rule_of
from mec_experiments.spreading.premises import moment_of

ARGUMENTS = "k", "candidates", "already", "costs", "max_cost", "remove", "seed", "weight"


class Question:
    """`keys` has the task's own, `seed`, `weight` and the reading options."""

    def __init__(
        self,
        G: NetworkLike,
        name: str,
        remove: str,
        directed: bool | None,
        keys: dict[str, Any],
        values: Any = None,
        origins: Any = None,
        cascades: Log | None = None,
    ) -> None:
        if check(name, str, "task") not in choices("tasks"):
            raise InputError(f"task: {name!r} is unknown. {suggestion(name, choices('tasks'))}")
        if "budget" in keys:
            raise InputError("budget is a key of rankings. Here, pass k or max_cost.")
        if origins is not None:
            check_takes_origins(name)
        if cascades is not None:
            check_takes_log(name)
        keys = dict(keys)
        self.on_links = check(remove, Literal["nodes", "links"], "remove") == "links"
        self.seed, weight = check(keys.pop("seed", 42), Seed, "seed"), keys.pop("weight", ...)
        reading = {key: keys.pop(key) for key in READING_KEYS & keys.keys()}
        own_keys = builtin_entry("tasks", name).arguments
        if unknown := sorted(keys.keys() - own_keys.keys()):
            known = {*own_keys, *ARGUMENTS} - {"budget", "capped"}
            raise InputError(f"{unknown[0]}: unknown key. {suggestion(unknown[0], known)}")
        # A config holds neither a dict of thresholds nor a date, so these two are set later.
        self._start, self._zone = keys.pop("start", None), conversion.time_zone_of(G)
        by_node = hasattr(keys.get("threshold"), "items")
        thresholds = keys.pop("threshold") if by_node else None
        entry = builtin_entry("tasks", name, **keys)
        chosen = entry.arguments
        if entry.spreads:
            rule = rule_of(chosen.get("probability"), chosen.get("transmission"))
            how = reading, rule, asks_for_times(chosen | {"start": self._start})
            self._G = conversion.given_for_spreading(G, weight, directed, *how)
        else:
            self._G = given(G, weight, directed, reading)
        self._entry, self._thresholds, self.size = entry, thresholds, len(self._G)
        self._values, self._origins, self._cascades = values, origins, cascades

    @property
    def network(self) -> Network:
        return self._G.network

    @cached_property
    def task(self) -> Task:
        entry = fitted_to(self.network, self._entry)
        keys = dict(entry.arguments)
        if self._thresholds is not None:
            keys["per_node"] = conversion.thresholds_of(self._G, self._thresholds)
        if self._start is not None:
            keys["start"] = moment_of(self._start, self.network, self._zone)
        task: Task = entry.function(**keys)
        if self.on_links:
            check_removes(entry.name)
        task = with_stakes(task, self.network, self._stakes())
        if self._cascades is not None:
            log = cascades_on(self._G, self._cascades)
            task = interruptibly(with_log, task, self.network, log, self.seed)
        return interruptibly(task.settled_on, self.network)

    def _stakes(self) -> Stakes:
        stakes = Stakes()
        if self._values is not None:
            stakes = Stakes(conversion.values_of(self._G, self._values), "value")
        if self._origins is not None:
            stakes = stakes._replace(origins=conversion.node_set(self._G, self._origins, "origins"))
        return stakes

    def items(self, listed: Any, source: str, once: bool = False) -> Ints:
        """The numbers of some nodes or links. With `once`, none may be named twice."""
        if self.on_links:
            items = self._links(listed, source)
        else:
            items = conversion.node_set(self._G, listed, source)
        distinct, counts = np.unique(items, return_counts=True)
        if once and (counts > 1).any():
            twice = names_of(self.network, distinct[counts > 1], self.on_links)
            raise InputError(f"{source} names some more than once: {examples(twice)}.")
        return items.astype(np.int64)

    def marked(self, listed: Any, source: str) -> Bools:
        is_named = np.zeros(self._count, dtype=np.bool_)
        is_named[self.items(listed, source)] = True
        return is_named

    def numbers(self, listed: Any, source: str) -> Floats:
        """A number for each item, from {item: number}. It is NaN where none is given."""
        if not hasattr(listed, "items") or hasattr(listed, "columns"):
            raise InputError(f"{source} must map each candidate to a number.")
        conversion.refuse_row_numbers(listed, source)
        pairs = list(listed.items())
        numbers = np.full(self._count, np.nan)
        items = self.items([item for item, _ in pairs], source, once=True)
        numbers[items] = [conversion.as_number(number) for _, number in pairs]
        return numbers

    def named(self, items: Ints) -> list[Any]:
        """The graph's own nodes, or its links as its `edges` list them."""
        G, network = self._G, self.network
        if not self.on_links:
            return conversion.nodes_at(G, items)
        ends = (conversion.nodes_at(G, end[items]) for end in network.link_list()[:2])
        places = {node: place for place, node in enumerate(G)}
        links = zip(*ends, strict=True)
        return [
            link if network.directed else tuple(sorted(link, key=places.__getitem__))
            for link in links
        ]

    @property
    def _count(self) -> int:
        return self.network.links if self.on_links else self.network.nodes

    def _links(self, listed: Any, source: str) -> Ints:
        conversion.refuse_marks(listed, source)
        links = conversion.as_list(listed)
        if not all(map(_is_pair, links)):
            raise InputError(f"{source} must be pairs of nodes, as in [(0, 1), (1, 2)].")
        labels = conversion.labels_in(self._G, (node for link in links for node in link), source)
        nodes = find_nodes(self.network, labels, source)
        return find_links(self.network, nodes[::2], nodes[1::2], source)


def _is_pair(link: Any) -> bool:
    is_sequence = isinstance(link, tuple | list) or getattr(link, "ndim", 0) == 1
    return is_sequence and len(link) == 2 and all(isinstance(end, Hashable) for end in link)
