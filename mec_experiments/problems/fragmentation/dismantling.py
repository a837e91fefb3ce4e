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
    measure_of,
    what_is_left,
)

PASSES = 100


@method(Role(faces="both"))
@dataclass(frozen=True, kw_only=True)
class Dismantling(OrderedTask[float]):
    """A set's value is the largest component that it leaves, by the sum of the `values` if any.

    That of an order is the largest component's mean share of the nodes, over all removals. `passes`
    and `effort` both scale either search.
    """

    removes = lower_is_better = True
    sweep_effort = 0.25

    passes: Count = PASSES
    budget: PositiveShare = 1.0

    @property
    def wording(self) -> Wording:
        goal, value = "leave only small components", "Nodes in the largest component"
        result = "the largest component has {} nodes"
        if name := self.value_name:
            goal, value = f"leave little {name} in any component", f"Most {name} in one component"
            result = f"no component has a total {name} above {{}}"
        elif self.group:
            value = f"Most {self.counted_nodes} in one component"
            result = f"no component has more than {{}} {self.counted_nodes}"
        return Wording("remove", goal, value, result, MOST_HARM, is_damage=True)

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        effort = self.effort * self.passes / PASSES
        return best_removal(self, network, constraints, True, effort, seed)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return Outcomes(measure_of(self, network, on_links, True)(picks)[0][None])

    def assumptions(self, network: Network) -> str:
        return COMPONENTS

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        return what_is_left(self, network, picks, on_links)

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
    Role(yardstick=True, task=Dismantling, faces="both", is_order=True),
)
def dismantling(
    network: Network, *, passes: Count = 100, budget: PositiveShare = 1.0, seed: int
) -> Floats:
    """The task as a ranking. Ignores directions and weights."""
    return Dismantling(passes=passes, budget=budget).scores(network, seed)
