"""What lists of picks achieve, with intervals, and how they differ on the same samples."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.rivals import (
    BY_DEGREE,
    BY_DEGREE_AND_COST,
    NOTHING,
    OWN_LIST,
    simple_picks,
)
from mec_experiments.choosing.task import Outcomes, Task
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import mean_interval
from mec_experiments.methods import Floats, Ints

ROUNDING = 1e-12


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
        value = interval(self.outcomes.values[:, -1])
        return value._replace(low=max(0.0, value.low))

    @property
    def curve(self) -> list[Interval]:
        """The value after 0, 1, ... picks."""
        values = self.outcomes.values
        mean, low, high = mean_interval(values)
        low = np.maximum(low, 0.0)  # no task counts anything negative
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
    """

    task: Task
    network: Network
    constraints: Constraints
    answer: Option
    rivals: dict[str, Option]
    method: str | None = None
    held_out: "Assessment | None" = None

    @property
    def is_exact(self) -> bool:
        return len(self.answer.outcomes.values) == 1

    def lead_over(self, rival: Option) -> Interval:
        """By how much the answer is better. Each batch has the same samples for both."""
        lead = self.answer.outcomes.values[:, -1] - rival.outcomes.values[:, -1]
        lead[np.abs(lead) <= ROUNDING * np.abs(rival.outcomes.values[:, -1])] = 0.0
        return interval((-lead if self.task.lower_is_better else lead) + 0.0)

    def clearly_better(self) -> list[str]:
        """The rivals that are clearly better and keep the constraints, the best first.

        Where a task needs no limit, an equal value at a lower expense is better too.
        """
        constraints, prices = self.constraints, self.constraints.prices(self.network)
        standings = {}
        for name, rival in self.rivals.items():
            is_allowed = np.isfinite(prices[rival.picks]).all() and constraints.allows(rival.picks)
            if name == NOTHING or not is_allowed:
                continue
            lead, cost = self.lead_over(rival), constraints.cost_of(rival.picks)
            is_cheaper = not self.task.needs_limit and cost < constraints.cost_of(self.answer.picks)
            if lead.high < 0 or (is_cheaper and lead.high == 0):
                standings[name] = lead.value, cost
        return sorted(standings, key=standings.__getitem__)

    def won_by(self, name: str) -> "Assessment":
        """With that rival as the answer."""
        others = {other: rival for other, rival in self.rivals.items() if other != name}
        return replace(self, answer=self.rivals[name], rivals=others, method=name)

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
    """Judge the picks beside doing nothing, the simple methods under these constraints, a list."""
    rivals = simple_picks(task, network, constraints, seed)
    # Where degree's picks fit the money anyway, heeding the costs adds no rival.
    by_cost = rivals.get(BY_DEGREE_AND_COST, [])
    by_cost[:] = [own for own in by_cost if not np.isin(own, rivals[BY_DEGREE][0]).all()]
    if own_list is not None:
        rivals[OWN_LIST] = [own_list]
    return beside_rivals(task, network, constraints, picks, rivals, seed)


def beside_rivals(
    task: Task,
    network: Network,
    constraints: Constraints,
    picks: Ints,
    rivals: dict[str, list[Ints]],
    seed: int,
) -> Assessment:
    """A rival with several lists stands with the best of them, and one with none is left out."""
    lists = [picks, *(own for several in rivals.values() for own in several)]
    judged = iter(options_of(task, network, constraints, lists, seed))
    answer = next(judged)
    options = {NOTHING: answer.without_picks()}
    for name, several in rivals.items():
        if several:
            options[name] = best_of(task, [next(judged) for _ in several])
    return Assessment(task, network, constraints, answer, options)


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
    distinct = {picks.tobytes(): np.append(already, picks) for picks in lists}
    judged = task.outcomes_of_each(network, [*distinct.values()], constraints.on_links, seed)
    outcomes = dict(zip(distinct, judged, strict=True))
    return [
        Option(
            picks,
            None if constraints.costs is None else constraints.cost_of(picks),
            _cut(outcomes[picks.tobytes()], slice(len(already), None)),
        )
        for picks in lists
    ]


def _cut(outcomes: Outcomes, columns: slice) -> Outcomes:
    values, noticed = outcomes
    return Outcomes(values[:, columns], None if noticed is None else noticed[:, columns])
