"""Choose picks for a task, and say what they achieve."""

import math
from dataclasses import replace
from typing import NamedTuple

from mec_experiments.choosing.assessment import (
    BY_DEGREE,
    BY_DEGREE_AND_COST,
    BY_RECENT_CONTACTS,
    BY_SEARCH,
    NOTHING,
    OWN_LIST,
    Assessment,
    assess,
    best_of,
    options_of,
)
from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.choosing.task import Task
from mec_experiments.data.network import Network
from mec_experiments.data.timed import split_in_time
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Ints


class Choice(NamedTuple):
    """The picks, the method that made them, and on contacts the test that chose that method."""

    picks: Ints
    method: str
    held_out: Assessment | None


def choose_picks(
    task: Task, network: Network, constraints: Constraints, seed: int, own_list: Ints | None = None
) -> Choice:
    """The search's picks, or on contacts those of the method that wins a test on later ones.

    Every door to a task's best set leads here.
    """
    if not constraints.most:
        return Choice(NONE, BY_SEARCH, None)
    held_out = None
    # With a given start the question is about these very contacts, and not about later ones.
    if isinstance(task, SpreadingTask) and task.disease and task.disease.start is None:
        held_out = _test_on_later_contacts(task, network, constraints, seed, own_list)
    method = held_out.method if held_out and held_out.method else BY_SEARCH
    return Choice(_picks_by(method, task, network, constraints, seed), method, held_out)


def decide(
    task: Task, network: Network, constraints: Constraints, seed: int, own_list: Ints | None = None
) -> Assessment:
    """The picks, with what they and their rivals achieve."""
    picks, method, held_out = choose_picks(task, network, constraints, seed, own_list)
    assessment = assess(task, network, constraints, picks, seed, own_list)
    rivals = {name: rival for name, rival in assessment.rivals.items() if name != method}
    return replace(assessment, rivals=rivals, method=method, held_out=held_out)


def _test_on_later_contacts(
    task: SpreadingTask,
    network: Network,
    constraints: Constraints,
    seed: int,
    own_list: Ints | None,
) -> Assessment | None:
    """Each method picks on the first half of the contacts, and is judged on the second.

    The best one wins, but the search gives way only if it is clearly beaten, so that the noise of
    the simulations does not choose.
    """
    try:
        halves = split_in_time(network, 0.5)
    except UndefinedError:  # most contacts have one time
        return None
    # Each half keeps all links, since constraints go by their numbers.
    earlier, later = (replace(network, contacts=half.contacts) for half in halves)
    methods = [BY_SEARCH, BY_DEGREE, BY_RECENT_CONTACTS]
    if math.isfinite(constraints.max_cost):
        methods.insert(2, BY_DEGREE_AND_COST)
    lists = {name: _picks_by(name, task, earlier, constraints, seed) for name in methods}
    if own_list is not None:
        lists[OWN_LIST] = own_list
    judged = options_of(task, later, constraints, [*lists.values()], seed)
    options = dict(zip(lists, judged, strict=True))

    def won_by(method: str) -> Assessment:
        rivals = {NOTHING: options[method].without_picks()}
        rivals |= {name: option for name, option in options.items() if name != method}
        return Assessment(task, later, constraints, options[method], rivals, method)

    search = won_by(BY_SEARCH)
    if task.always_search or not search.is_beaten:
        return search
    best = best_of(task, [options[name] for name in methods])
    return won_by(next(name for name in methods if options[name] is best))


def _picks_by(
    method: str, task: Task, network: Network, constraints: Constraints, seed: int
) -> Ints:
    """A simple method that has several ways to heed costs takes the best on what it knows."""
    if method == BY_SEARCH:
        return task.best_set(network, constraints, seed)
    if method == BY_DEGREE:
        return task.by_degree(network, constraints, seed)
    if method == BY_DEGREE_AND_COST:
        lists = task.by_degree_and_cost(network, constraints)
    else:
        assert isinstance(task, SpreadingTask)
        recent = replace(task, favours_recent=True)
        lists = [recent.by_degree(network, constraints, seed)]
        lists += recent.by_degree_and_cost(network, constraints)
    if len(lists) == 1:
        return lists[0]
    return best_of(task, options_of(task, network, constraints, lists, seed)).picks
