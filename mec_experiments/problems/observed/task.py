"""What a log changes in a task: `influence` goes by it, and others take their probability."""

import math
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Self

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.rivals import BY_ACTIVITY
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.choosing.task import Halves, Outcomes, Task, Wording
from mec_experiments.data.cascades import Cascades, log_in
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, UndefinedError, spelled
from mec_experiments.evaluation.curves import BATCHES
from mec_experiments.methods import Floats, Ints
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.cascade.task import Influence
from mec_experiments.problems.observed.credit import (
    causes_in,
    places_of,
    reach_by_cascade,
    worth_of,
)
from mec_experiments.problems.observed.probability import fitted_probability
from mec_experiments.problems.observed.rankings import activity
from mec_experiments.problems.observed.search import best_picks
from mec_experiments.problems.observed.shuffles import shuffle_test
from mec_experiments.spreading.premises import refuse_times

MODEL_KEYS = "probability", "transmission", "model", "severity", "infectious_period", "start"
WIDEST_RANGE = 100  # a range cannot start at 0, so it starts this many times below its end


@dataclass(frozen=True)
class ObservedInfluence(Task):
    """The value is the picks' reach in the log, and the picks are those of its forecast."""

    best_centrality = "degree discount"

    cascades: Cascades | None = None
    _: KW_ONLY
    budget: PositiveShare = 0.2
    always_search: bool = False

    @property
    def wording(self) -> Wording:
        counted = f"adoptions by other {self.counted_nodes}"
        if self.value_name:
            counted += f", each counting its {self.value_name},"
        return Wording(
            "seed",
            "reach most adoptions",
            f"A{counted[1:]} that trace back to the picks",
            f"{{}} {counted} trace back to them",
            "That an adoption follows a neighbour's is no proof that it was caused by it.",
            events="adoptions",
            intervals="Brackets hold 95 % intervals, from how the log's cascades differ.",
        )

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        return best_picks(network, log_in(self.cascades), constraints, self.values, seed)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return self.outcomes_of_each(network, [picks], on_links, seed)[0]

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        """A batch is a share of the cascades, scaled up to all."""
        log = log_in(self.cascades)
        causes, worth = causes_in(network, log), worth_of(log, self.values)
        counted = np.unique(log.numbers[log.is_counted])
        batches = np.zeros(log.count, dtype=np.int64)
        batches[counted] = np.arange(len(counted)) % BATCHES
        outcomes = []
        for picks in lists:
            places, sizes = places_of(network.nodes, picks), np.arange(len(picks) + 1)
            sums, _ = reach_by_cascade(log, causes, worth, places, sizes, batches)
            outcomes.append(Outcomes(sums * len(sums)))
        return outcomes

    def halves(self, network: Network) -> Halves[Self] | None:
        log = log_in(self.cascades)
        with suppress(UndefinedError):  # most adoptions have the last time
            middle = log.moment_after(0.5)
            earlier, later = log.during(-math.inf, middle), log.during(middle, math.inf)
            tasks = replace(self, cascades=earlier), replace(self, cascades=later)
            return (tasks[0], network), (tasks[1], network)
        return None

    def further_rivals(self, network: Network) -> dict[str, Floats]:
        return {BY_ACTIVITY: activity(network, self.cascades)}

    def assumptions(self, network: Network) -> str:
        return (
            "An adoption is traced to a random one of the neighbours that had adopted the same "
            "item earlier, and on from there. The search forecasts that from the log and the links."
        )


def with_log(task: Task, network: Network, cascades: Cascades, seed: int) -> Task:
    """The task must be one that spreads by chance, and not yet be settled."""
    assert isinstance(task, SpreadingTask)
    for field in fields(task):
        if field.name in MODEL_KEYS and getattr(task, field.name) != field.default:
            raise InputError(
                f"{spelled('cascades')} stands in for {spelled(field.name)}. Give one of the two."
            )
    if network.weights_asked:
        raise InputError(
            f"A log treats all links alike. Drop the weights, or {spelled('cascades')}."
        )
    evidence = shuffle_test(network, cascades, seed).in_words()
    if isinstance(task, Influence):
        shared = {field.name: getattr(task, field.name) for field in fields(Task)}
        observed = ObservedInfluence(**shared, budget=task.budget, always_search=task.always_search)
        return replace(observed, cascades=cascades, evidence=evidence)
    refuse_times(network, "a probability from a log")
    fitted = fitted_probability(network, cascades)
    ends = max(fitted.low, fitted.high / WIDEST_RANGE), fitted.high
    low, high = (float(f"{end:.3g}") for end in ends)
    evidence = (
        f"The probability comes from the log, in which {fitted.value:.3g} fits best. {evidence} "
        "The picks are for a new outbreak, so they may include the log's own cases. For one that "
        f"still runs, give its cases as {spelled('origins')}."
    )
    return replace(task, probability=(low, high), transmission="uniform", evidence=evidence)
