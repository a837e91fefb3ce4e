"""Break a network apart: a set or an order of removal that keeps the largest component small."""

import math
from dataclasses import dataclass

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.task import OrderedTask, Outcomes, Wording, percent
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import Ranking
from mec_experiments.methods import Cost, Floats, Ints, Role, Size, method
from mec_experiments.methods.parameters import Count, PositiveShare
from mec_experiments.problems.fragmentation.model import fragments, levels_of
from mec_experiments.problems.fragmentation.orders.search import removal_order, search_seconds
from mec_experiments.problems.fragmentation.search import (
    COMPONENTS,
    MOST_HARM,
    best_removal,
    what_is_left,
)

PASSES = 100


@method(Role(faces="both"))
@dataclass(frozen=True, kw_only=True)
class Dismantling(OrderedTask[float]):
    """A set's value is the largest component that it leaves.

    That of an order is the largest component's mean share of the nodes, over all removals. `passes`
    and `effort` both scale either search.
    """

    wording = Wording(
        "remove",
        "leave only small components",
        "Nodes in the largest component",
        "the largest component has {} nodes",
        MOST_HARM,
        is_damage=True,
    )
    removes = lower_is_better = True
    sweep_effort = 0.25

    passes: Count = PASSES
    budget: PositiveShare = 1.0

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        estimates, effort = self.estimates(network, constraints.on_links), self.effort
        return best_removal(
            network, constraints, estimates, True, effort * self.passes / PASSES, seed
        )

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        _, largest = fragments(network, levels_of(network, picks, on_links))
        return Outcomes(largest[None])

    def assumptions(self, network: Network) -> str:
        return COMPONENTS

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        return what_is_left(network, picks, on_links)

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        return removal_order(network, math.ceil(self.passes * self.effort), constraints.most, seed)

    def search_seconds(self, size: Size) -> float:
        return search_seconds(size, self.passes * self.effort)

    def value(self, network: Network, ranking: Ranking, seed: int) -> float:
        _, largest = fragments(network, levels_of(network, ranking.order, on_links=False))
        return float(largest[1:].sum() / network.nodes**2)

    def in_words(self, network: Network, ours: float, baseline: float) -> str:
        return (
            f"Over all removals, the largest component holds {percent(ours)} of the nodes on "
            f"average. By degree it holds {percent(baseline)}."
        )


@method(
    Cost(search_seconds, bytes_per_link=300, cheaper="passes"),
    Role(yardstick=True, task=Dismantling, faces="both"),
)
def dismantling(
    network: Network, *, passes: Count = 100, budget: PositiveShare = 1.0, seed: int
) -> Floats:
    """The task as a ranking. Ignores directions and weights."""
    return Dismantling(passes=passes, budget=budget).scores(network, seed)
