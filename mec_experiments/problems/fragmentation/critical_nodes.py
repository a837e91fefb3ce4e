"""The critical node problem (Arulselvan et al. 2009): leave the fewest pairs of nodes connected."""

from dataclasses import dataclass

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.task import Outcomes, Task, Wording
from mec_experiments.data.network import Network
from mec_experiments.errors import counted
from mec_experiments.methods import Ints, Role, method
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.fragmentation.search import (
    COMPONENTS,
    MOST_HARM,
    best_removal,
    measure_of,
    what_is_left,
)
from mec_experiments.problems.fragmentation.supply.model import supplied_values, supply_of


@method(Role(faces="both"))
@dataclass(frozen=True, kw_only=True)
class CriticalNodes(Task):
    """The value is the sum of s(s - 1) / 2 over the sizes s of the components that are left.

    With `values`, each connected pair counts their product. With `origins`, the value is instead
    that of the nodes that are left and that some origin still reaches.
    """

    removes = lower_is_better = takes_origins = True

    budget: PositiveShare = 0.2

    @property
    def wording(self) -> Wording:
        name, nodes = self.value_name, self.counted_nodes
        if self.origins is not None:
            most, heading, subject = self.count_in_words
            goal, value = f"cut off {most} from the origins", f"{heading} still supplied"
            result = f"{subject} still supplied from the origins"
        elif name:
            goal = f"leave the least {name} connected"
            value = f"Pairs still connected, weighted by {name}"
            result = (
                "the pairs that stay connected add up to {}, where each counts the product of "
                f"its nodes' {name}"
            )
        else:
            goal, value = f"leave the fewest pairs of {nodes} connected", "Pairs still connected"
            result = f"{{}} pairs of {nodes} stay connected"
        return Wording("remove", goal, value, result, MOST_HARM, is_damage=True)

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        return best_removal(self, network, constraints, False, self.effort, seed)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return Outcomes(measure_of(self, network, on_links, False)(picks)[0][None])

    def assumptions(self, network: Network) -> str:
        if self.origins is None:
            return COMPONENTS
        way = " along the links' direction" if network.directed else ""
        return (
            f"A node is supplied while any path leads to it from an origin{way}, whatever the "
            "weights or capacities. An origin supplies itself, unless it is removed."
        )

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        if self.origins is None:
            return what_is_left(self, network, picks, on_links)
        supply = supply_of(network, None, self.origins, on_links)
        before, after = supplied_values(supply, picks)[[0, -1]].astype(int).tolist()
        removed = "" if on_links else ", counting those that are removed"
        return (
            f"Of the {counted(before, 'node')} that the origins reach in the whole network, "
            f"they lose {before - after:,}{removed}."
        )
