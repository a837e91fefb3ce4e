"""Reach most nodes with k seeds, under the independent cascade or uniform random thresholds."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.choosing.task import Outcomes, Wording, in_batches
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, Floats, Ints, Role, Size, method
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.cascade.model import Model, chances_of, expected_reach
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

    wording = Wording(
        "seed",
        "reach most nodes",
        "Nodes reached, the picks included",
        "{} nodes are reached on average, the picks included",
    )
    follows_times = True

    _: KW_ONLY
    model: Model = "independent_cascade"
    epsilon: Epsilon = 0.01
    capped: bool | None = None
    start: float | str | None = None

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        if epidemic := self.epidemic(network):
            hubs = [self.by_degree(network, constraints, seed)]
            hubs += self.by_degree_and_cost(network, constraints)
            return seeds_on_contacts(network, epidemic, constraints, hubs, self.effort, seed)
        chances = self.chances(network)
        return best_seeds(
            network, constraints, chances, self.model, self.epsilon, self.effort, seed
        )

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        if epidemic := self.epidemic(network):
            simulate = partial(reach_on_contacts, epidemic, picks, np.arange(len(picks) + 1))
            usual = epidemic.samples_for(CONTACTS_TO_VALUE / (1 + len(picks) / 500), 1000, 40_000)
        else:
            chances = self.chances(network)
            simulate = partial(expected_reach, network, picks, chances, self.model)
            usual = int(np.clip(1e9 / (network.nodes + len(chances)), 400, 20_000))
        return Outcomes(in_batches(simulate, self.samples or usual, seed))

    def chances(self, network: Network) -> Floats:
        return self._scaled(chances_of(network, self.contagion_on(network), self.model))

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
