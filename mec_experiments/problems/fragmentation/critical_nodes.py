"""The critical node problem (Arulselvan et al. 2009): leave the fewest pairs of nodes connected."""

from dataclasses import dataclass

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.task import Outcomes, Task, Wording
from mec_experiments.data.network import Network
from mec_experiments.methods import Ints, Role, method
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.problems.fragmentation.model import fragments, levels_of
from mec_experiments.problems.fragmentation.search import (
    COMPONENTS,
    MOST_HARM,
    best_removal,
    what_is_left,
)


@method(Role(faces="both"))
@dataclass(frozen=True, kw_only=True)
class CriticalNodes(Task):
    """The value is the sum of s(s - 1) / 2 over the sizes s of the components that are left."""

    wording = Wording(
        "remove",
        "leave the fewest pairs of nodes connected",
        "Pairs still connected",
        "{} pairs of nodes stay connected",
        MOST_HARM,
        is_damage=True,
    )
    removes = lower_is_better = takes_origins = True

    budget: PositiveShare = 0.2

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        estimates = self.estimates(network, constraints.on_links)
        return best_removal(network, constraints, estimates, False, self.effort, seed)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        pairs, _ = fragments(network, levels_of(network, picks, on_links))
        return Outcomes(pairs[None])

    def assumptions(self, network: Network) -> str:
        return COMPONENTS

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        return what_is_left(network, picks, on_links)
