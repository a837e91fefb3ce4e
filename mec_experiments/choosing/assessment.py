"""What lists of picks achieve, with intervals, and how they differ on the same samples."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.task import Outcomes, Task
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import mean_interval
from mec_experiments.methods import Floats, Ints

ROUNDING = 1e-12
NOTHING, OWN_LIST = "Doing nothing", "Your list"
# The methods that can make picks.
BY_SEARCH, BY_DEGREE, BY_DEGREE_AND_COST = "By search", "By degree", "By degree and cost"
BY_RECENT_CONTACTS = "By recent contacts"


class Interval(NamedTuple):
    """A mean with its 95 % interval. For an exact value all three are equal."""

    value: float
    low: float
    high: float


def interval(batches: Floats) -> Interval:
    """From one exact value, or from the means of several batches of samples."""
    if np.ptp(batches) <= ROUNDING * np.abs(batches).max():
        return Interval(*[float(batches[0])] * 3)
    return Interval(*map(float, mean_interval(batches)))


@dataclass(frozen=True, eq=False)
class Option:
    """A list of picks. Its `outcomes` begin where those that are in place already leave off."""

    picks: Ints
    cost: float | None
    outcomes: Outcomes

    @property
    def value(self) -> Interval:
        return interval(self.outcomes.values[:, -1])

    @property
    def curve(self) -> list[Interval]:
        """The value after 0, 1, ... picks."""
        values = self.outcomes.values
        mean, low, high = mean_interval(values)
        is_exact = np.ptp(values, axis=0) <= ROUNDING * np.abs(values).max(axis=0)
        columns = (np.where(is_exact, values[0], column).tolist() for column in (mean, low, high))
        return [*map(Interval, *columns)]

    @property
    def noticed(self) -> float | None:
        noticed = self.outcomes.noticed
        return None if noticed is None else float(noticed[:, -1].mean())

    def without_picks(self) -> "Option":
        return Option(self.picks[:0], None, _cut(self.outcomes, slice(1)))


@dataclass(frozen=True, eq=False)
class Assessment:
    """The `answer`, and the `rivals` by name. `method` made the answer, unless it was given.

    On contacts, `held_out` judges on the second half of them what each method picks on the first.
    `what_if` has, by changed assumption, what the same picks and those of degree then achieve.
    """

    task: Task
    network: Network
    constraints: Constraints
    answer: Option
    rivals: dict[str, Option]
    method: str | None = None
    held_out: "Assessment | None" = None
    what_if: dict[str, list[Option]] = field(default_factory=dict)

    def lead_over(self, rival: Option) -> Interval:
        """By how much the answer is better. Each batch has the same samples for both."""
        lead = self.answer.outcomes.values[:, -1] - rival.outcomes.values[:, -1]
        lead[np.abs(lead) <= ROUNDING * np.abs(rival.outcomes.values[:, -1])] = 0.0
        return interval((-lead if self.task.lower_is_better else lead) + 0.0)

    @property
    def is_beaten(self) -> bool:
        """Whether another method's picks are clearly better."""
        methods = (self.rivals[name] for name in self.rivals.keys() - {NOTHING, OWN_LIST})
        return any(self.lead_over(rival).high < 0 for rival in methods)

    def columns(self) -> dict[str, Floats]:
        """For each pick: what it adds to those before it, and the value up to it."""
        value, low, high = np.array(self.answer.curve).T
        gains = -np.diff(value) if self.task.lower_is_better else np.diff(value)
        columns = {"gain": gains + 0.0, "value": value[1:], "low": low[1:], "high": high[1:]}
        if (noticed := self.answer.outcomes.noticed) is not None:
            columns["noticed"] = noticed.mean(axis=0)[1:]
        if (costs := self.constraints.costs) is not None:
            columns["cost"] = costs[self.answer.picks]
        return columns


def assess(
    task: Task,
    network: Network,
    constraints: Constraints,
    picks: Ints,
    seed: int,
    own_list: Ints | None = None,
) -> Assessment:
    """Judge the picks beside doing nothing, degree's picks under these constraints, and a list."""
    by_degree = task.by_degree(network, constraints, seed)
    # The hubs may use up the money at once, which would make any answer look good.
    by_cost = task.by_degree_and_cost(network, constraints)
    by_cost = [own for own in by_cost if not np.isin(own, by_degree).all()]
    lists = [picks, by_degree, *by_cost] + ([] if own_list is None else [own_list])
    answer, *others = options_of(task, network, constraints, lists, seed)

    rivals = {NOTHING: answer.without_picks(), BY_DEGREE: others[0]}
    if by_cost:
        rivals[BY_DEGREE_AND_COST] = best_of(task, others[1 : 1 + len(by_cost)])
    if own_list is not None:
        rivals[OWN_LIST] = others[-1]
    what_if = {
        clause: options_of(changed, network, constraints, [picks, by_degree], seed)
        for clause, changed in task.what_if(network).items()
    }
    return Assessment(task, network, constraints, answer, rivals, what_if=what_if)


def best_of(task: Task, options: list[Option]) -> Option:
    """Of equals, the first."""
    best = min if task.lower_is_better else max
    return best(options, key=lambda option: option.value.value)


def options_of(
    task: Task, network: Network, constraints: Constraints, lists: list[Ints], seed: int
) -> list[Option]:
    """What each list adds to the picks that are in place already."""
    already = constraints.already
    lists = [picks[~np.isin(picks, already)].astype(np.int64) for picks in lists]
    in_full = [np.append(already, picks) for picks in lists]
    all_outcomes = task.outcomes_of_each(network, in_full, constraints.on_links, seed)
    return [
        Option(
            picks,
            None if constraints.costs is None else constraints.cost_of(picks),
            _cut(outcomes, slice(len(already), None)),
        )
        for picks, outcomes in zip(lists, all_outcomes, strict=True)
    ]


def _cut(outcomes: Outcomes, columns: slice) -> Outcomes:
    values, noticed = outcomes
    return Outcomes(values[:, columns], None if noticed is None else noticed[:, columns])
