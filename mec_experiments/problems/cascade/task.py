"""Reach most nodes with k seeds, under the independent cascade or uniform random thresholds."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import MOST_STRATA, SpreadingTask
from mec_experiments.choosing.task import Outcomes, Simulate, Wording
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, Floats, Ints, Role, Size, derive_seed, method
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.cascade.model import (
    Model,
    chances_of,
    check_for_thresholds,
    expected_reach,
    suits_thresholds,
)
from mec_experiments.problems.cascade.on_contacts import reach_on_contacts, seeds_on_contacts
from mec_experiments.problems.cascade.search import Epsilon, best_seeds
from mec_experiments.spreading.contagion import (
    DEFAULT_RULES,
    Probability,
    ProbabilityOrRange,
    contagion_of,
    contagion_of_task,
    uses_weights,
)
from mec_experiments.spreading.premises import moment_of, refuse_times
from mec_experiments.spreading.transmission import TRANSMISSION_KEY, Contagion, Transmission

CONTACTS_TO_VALUE = 5e7  # in transmissions drawn
AMPLY_SAMPLED = 1000  # up to so many nodes, even the largest sets leave room for enough of them


def _rule(
    probability: ProbabilityOrRange | None, transmission: Transmission | None, model: Model
) -> Transmission | None:
    """Unless it is told otherwise, the threshold model gives each link its share of its target."""
    is_unset = probability is None and transmission in DEFAULT_RULES
    return "weighted_cascade" if is_unset and model == "linear_threshold" else transmission


def _uses_weights(
    probability: Probability | None, transmission: Transmission | None, model: Model, **_: object
) -> bool:
    return uses_weights(probability, _rule(probability, transmission, model))


@method(Role(uses_weights=_uses_weights, weights_key=TRANSMISSION_KEY, faces="out"))
@dataclass(frozen=True)
class Influence(SpreadingTask):
    """The value is the expected number of nodes reached, the seeds included.

    On contacts, all seeds turn infectious at the `start`: a time, or a date such as 2019-06-13.
    """

    follows_times = counts_picks = True
    best_centrality = "degree discount"

    _: KW_ONLY
    model: Model = "independent_cascade"
    epsilon: Epsilon = 0.01
    capped: bool | None = None
    start: float | str | None = None

    @property
    def wording(self) -> Wording:
        goal, value, result = self.count_in_words
        return Wording(
            "seed",
            f"reach {goal}",
            f"{value} reached, the picks included",
            f"{result} reached on average, the picks included",
        )

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The large sets at the top of a range leave room for few, so the seeds may be noisy.

        Those for its middle therefore compete with them, on cascades of the search's own.
        """
        tasks = self.across_range(MOST_STRATA)
        if self.disease:
            strata = [epidemic for task in tasks if (epidemic := task.epidemic(network))]
            hubs = [self.by_degree(network, constraints, seed)]
            hubs += self.by_degree_and_cost(network, constraints)
            values = self.node_values(network)
            return seeds_on_contacts(network, strata, values, constraints, hubs, self.effort, seed)
        pooled = self._seeds_on_links(network, constraints, tasks, seed)
        if len(tasks) == 1 or network.nodes <= AMPLY_SAMPLED:
            return pooled
        middle = self._seeds_on_links(network, constraints, self.across_range(1), seed)
        judge = replace(self, samples=None, is_rough=self.effort < 1)

        def reach(picks: Ints) -> float:
            seeds, own_seed = np.append(constraints.already, picks), derive_seed(seed, "compare")
            return float(judge.outcomes(network, seeds, False, own_seed).values[:, -1].mean())

        return max(pooled, middle, key=reach)

    def _seeds_on_links(
        self, network: Network, constraints: Constraints, tasks: list[Self], seed: int
    ) -> Ints:
        chances = [task.chances(network) for task in tasks]
        search = self.model, self.epsilon, self.effort, seed, self.values, self.is_rough
        return best_seeds(network, constraints, chances, *search)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        def simulator(task: Influence) -> Simulate:
            if epidemic := task.epidemic(network):
                values, counts = self.node_values(network), np.arange(len(picks) + 1)
                return partial(reach_on_contacts, epidemic, values, picks, counts)
            chances = task.chances(network)
            return partial(expected_reach, network, picks, chances, self.model, self.values)

        if epidemic := self.epidemic(network):
            usual = epidemic.samples_for(CONTACTS_TO_VALUE / (1 + len(picks) / 500), 1000, 40_000)
        else:
            usual = int(np.clip(1e9 / (network.nodes + len(network.targets)), 400, 20_000))
        return Outcomes(self.judged(simulator, usual, seed))

    def chances(self, network: Network) -> Floats:
        chances = self._scaled(chances_of(network, self.contagion_on(network), self.model))
        if self.model == "linear_threshold":
            check_for_thresholds(network, chances)
        return chances

    @property
    def guesses_probability(self) -> bool:
        """Under thresholds, twice the default may be more than the links into a node can have."""
        is_exact = self.model == "linear_threshold" or self.capped is not None
        return super().guesses_probability and not is_exact

    def what_if(self, network: Network) -> dict[str, Self]:
        def is_possible(task: Influence) -> bool:
            if self.model != "linear_threshold":
                return True
            chances = chances_of(network, task.contagion_on(network), self.model)
            return suits_thresholds(network, task.chance_factor * chances)

        changed = super().what_if(network)
        return {clause: task for clause, task in changed.items() if is_possible(task)}

    def contagion_on(self, network: Network) -> Contagion:
        """Only `influence_greedy` sets `capped`. Its default is the epidemic threshold itself."""
        if self.contagion is not None:
            return self.contagion
        rule = _rule(self.probability, self.transmission, self.model)
        if self.capped is None:
            return contagion_of_task(network, self.one_probability, rule)
        return contagion_of(network, self.one_probability, rule, capped=self.capped)

    def settled_on(self, network: Network) -> Self:
        if self.model == "linear_threshold":
            refuse_times(network, "the threshold model")
        if self.start is not None and network.contacts is None:
            raise InputError(f"{spelled('start')} needs contacts with their times.")
        task = super().settled_on(network)
        if self.model == "linear_threshold" and task.probability_range:
            highest = task.at(task.probability_range[1]).contagion_on(network)
            check_for_thresholds(network, chances_of(network, highest, self.model))
        if task.disease is None:
            return task
        return replace(task, disease=task.disease._replace(start=moment_of(self.start, network)))

    def start_in_words(self) -> str:
        when = "a random time" if self.start is None else "the given start"
        return f"An outbreak starts from all picks together at {when}"

    def search_seconds(self, size: Size) -> float:
        return 0.1 + 3e-7 * sample_size(size, self.effort)

    def assumptions(self, network: Network) -> str:
        if self.disease:
            return super().assumptions(network)
        contagion = self.contagion_in_words(network)
        if self.model == "linear_threshold":
            return (
                "Each node has a uniform random threshold, and each link from an active node "
                f"counts towards it with {contagion}"
            )
        return f"Each node that is reached tries each of its links once, with {contagion}"


@method(
    Cost(
        lambda size, **_: 0.2 + 1e-4 * size.nodes + 1e-6 * size.links,
        bytes_per_link=400,
        cheaper="epsilon",
    ),
    Role(
        yardstick=True,
        is_order=True,
        uses_weights=_uses_weights,
        weights_key=TRANSMISSION_KEY,
        task=Influence,
        faces="out",
    ),
)
def influence_greedy(
    network: Network,
    *,
    probability: Probability | None = None,
    model: Model = "independent_cascade",
    budget: PositiveShare = 0.2,
    epsilon: Epsilon = 0.01,
    transmission: Transmission | None = None,
    capped: bool = False,
    seed: int,
) -> Floats:
    """The task as a ranking. Nodes beyond the `budget` tie for last."""
    task = Influence(
        probability=probability,
        model=model,
        budget=budget,
        epsilon=epsilon,
        transmission=transmission,
        capped=capped,
    )
    return task.scores(network, seed)
