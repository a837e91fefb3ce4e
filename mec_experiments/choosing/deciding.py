"""Choose picks for a task, and say what they achieve."""

from dataclasses import replace
from typing import NamedTuple

from mec_experiments.choosing.assessment import (
    Assessment,
    assess,
    beside_rivals,
    best_of,
    options_of,
)
from mec_experiments.choosing.constraints import NONE, Constraints
from mec_experiments.choosing.rivals import BY_SEARCH, NOTHING, OWN_LIST, simple_picks
from mec_experiments.choosing.task import Halves, Task
from mec_experiments.data.network import Network
from mec_experiments.methods import Ints


class Choice(NamedTuple):
    """The picks, the method that made them, and any test that chose that method."""

    picks: Ints
    method: str
    held_out: Assessment | None


def choose_picks(
    task: Task, network: Network, constraints: Constraints, seed: int, own_list: Ints | None = None
) -> Choice:
    """The search's picks, or those of the method that wins a test on later events.

    Every door to a task's best set leads here.
    """
    if not constraints.most:
        return Choice(NONE, BY_SEARCH, None)
    halves = task.halves(network)
    held_out = _test_on_later_half(halves, constraints, seed, own_list) if halves else None
    method = held_out.method if held_out and held_out.method else BY_SEARCH
    if method == BY_SEARCH:
        return Choice(task.best_set(network, constraints, seed), method, held_out)
    return Choice(_rivals(task, network, constraints, seed, own_list)[method], method, held_out)


def decide(
    task: Task, network: Network, constraints: Constraints, seed: int, own_list: Ints | None = None
) -> Assessment:
    """The picks, with what they and their rivals achieve. A rival that beats them takes over."""
    picks, method, held_out = choose_picks(task, network, constraints, seed, own_list)
    assessment = assess(task, network, constraints, picks, seed, own_list)
    rivals = {name: rival for name, rival in assessment.rivals.items() if name != method}
    assessment = replace(assessment, rivals=rivals, method=method, held_out=held_out)
    if held_out or not (better := _winners(assessment)):
        return assessment
    return assessment.won_by(better[0])


def _winners(assessment: Assessment) -> list[str]:
    """The search gives way only if it is clearly beaten, so that noise does not choose."""
    return [] if assessment.task.always_search else assessment.clearly_better()


def _test_on_later_half(
    halves: Halves[Task], constraints: Constraints, seed: int, own_list: Ints | None
) -> Assessment:
    """Each method picks on the first half of the events, and is judged on the second."""
    (task, network), later = halves
    searched = task.best_set(network, constraints, seed)
    rivals = _rivals(task, network, constraints, seed, own_list)
    lists = {name: [picks] for name, picks in rivals.items()}
    test = replace(beside_rivals(*later, constraints, searched, lists, seed), method=BY_SEARCH)
    if not (better := _winners(test)):
        return test
    rivals_now = {NOTHING: test.rivals[NOTHING], BY_SEARCH: test.answer} | test.rivals
    return replace(test, rivals=rivals_now).won_by(better[0])


def _rivals(
    task: Task, network: Network, constraints: Constraints, seed: int, own_list: Ints | None
) -> dict[str, Ints]:
    """A simple method that has several ways to heed costs takes the best on what it knows."""
    rivals = {}
    for name, lists in simple_picks(task, network, constraints, seed).items():
        if len(lists) > 1:
            lists = [best_of(task, options_of(task, network, constraints, lists, seed)).picks]
        rivals[name] = lists[0]
    return rivals if own_list is None else rivals | {OWN_LIST: own_list}
