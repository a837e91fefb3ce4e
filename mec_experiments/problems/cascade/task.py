"""Reach most nodes with k seeds, under the independent cascade or uniform random thresholds."""

import logging
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import Effort, sample_size
from mec_experiments.choosing.task import Outcomes, Samples, Task, Wording, at_fractions, in_batches
from mec_experiments.data.network import Network
from mec_experiments.errors import counted
from mec_experiments.methods import Cost, Floats, Ints, Role, method
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.cascade.reach import expected_reach
from mec_experiments.problems.cascade.search import (
    Epsilon,
    Model,
    best_seeds,
    chances_of,
    greedy_on_sample,
    most_influential,
)
from mec_experiments.spreading.contagion import (
    DEFAULT_RULES,
    Probability,
    contagion_of,
    contagion_of_task,
    if_default,
    uses_weights,
)
from mec_experiments.spreading.transmission import TRANSMISSION_KEY, Contagion, Transmission

log = logging.getLogger(__name__)


def _rule(
    probability: Probability | None, transmission: Transmission | None, model: Model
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
class Influence(Task):
    """The value is the expected number of nodes reached, the seeds included.

    A process gives its `contagion` in place of `probability` and `transmission`. Its order comes
    from a sample whose size follows from the `effort`, and no share of the best spread is
    certified.
    """

    wording = Wording(
        "seed",
        "reach most nodes",
        "Nodes reached, the picks included",
        "{} nodes are reached on average, the picks included",
    )

    contagion: Contagion | None = None
    _: KW_ONLY
    probability: Probability | None = None
    model: Model = "independent_cascade"
    budget: PositiveShare = 0.2
    epsilon: Epsilon = 0.02
    transmission: Transmission | None = None
    capped: bool | None = None
    samples: Samples | None = None
    effort: Effort = 1.0

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        chances = self._chances(network)
        return best_seeds(
            network, constraints, chances, self.model, self.epsilon, self.effort, seed
        )

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        chances, by_thresholds = self._chances(network), self.model == "linear_threshold"
        simulate = partial(expected_reach, network, picks, chances, by_thresholds)
        samples = self.samples or int(np.clip(1e9 / (network.nodes + len(chances)), 400, 20_000))
        return Outcomes(in_batches(simulate, samples, seed))

    def assumptions(self, network: Network) -> str:
        if self.model == "linear_threshold":
            return (
                "Each node has a uniform random threshold, and each link from an active node "
                f"counts towards it with {self._contagion(network)}."
            )
        contagion = self._contagion(network)
        default = if_default(self.probability, contagion)
        return f"Each node that is reached tries each of its links once, with {contagion}.{default}"

    def search(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        chances, count = self._chances(network), constraints.most
        if self.contagion is not None:
            return greedy_on_sample(network, count, chances, self.model, self.effort, seed)
        found = most_influential(network, count, chances, self.model, self.epsilon, seed)
        share, seeds = 100 * found.share - 0.5, counted(count, "seed")
        log.info("The spread is at least %.0f %% of the best for %s.", share, seeds)
        return found.seeds

    def _chances(self, network: Network) -> Floats:
        return chances_of(network, self._contagion(network), self.model)

    def _contagion(self, network: Network) -> Contagion:
        """`capped` is a key of the yardstick, which keeps to the epidemic threshold itself."""
        if self.contagion is not None:
            return self.contagion
        rule = _rule(self.probability, self.transmission, self.model)
        if self.capped is None:
            return contagion_of_task(network, self.probability, rule)
        return contagion_of(network, self.probability, rule, capped=self.capped)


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
    epsilon: Epsilon = 0.02,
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


@method(Cost(lambda size, effort, **_: 2e-7 * sample_size(size, effort), bytes_per_link=400))
def tailored_influence(
    network: Network,
    p: float,
    *,
    transmission: Transmission,
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """For the independent cascade at one setting."""
    task = Influence(Contagion(p, transmission), effort=effort)
    return task.scores(network, seed, at_fractions(network, fractions))
