"""Activate every node with few seeds, or cheap ones, under the linear threshold model."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, Any, Self, cast

import numpy as np
from pydantic import BeforeValidator

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import more_if_small
from mec_experiments.choosing.task import Outcomes, Task, Wording
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, counted, examples
from mec_experiments.methods import Floats, Ints, Role, method
from mec_experiments.methods.parameters import Count, Share, is_range
from mec_experiments.problems.threshold.activation import Activation
from mec_experiments.problems.threshold.model import node_thresholds
from mec_experiments.problems.threshold.search.seed_sets import READS_TO_PRUNE, ThresholdSets
from mec_experiments.problems.threshold.search.target_sets import smallest_target_set

# Unless `rounds` is given, a large network gets fewer and less pruning, so that a million links
# take minutes.
ROUNDS, LINKS_IN_ALL_ROUNDS = 60, 6e6


def _refuse_range(threshold: Any) -> Any:
    if is_range(threshold):
        raise ValueError("target_set takes no range. Give its upper end, which is enough for all.")
    return threshold


@method(Role(uses_weights=True, faces="out"))
@dataclass(frozen=True)
class TargetSet(Task):
    """The value is the number of nodes that are active in the end, which should be all.

    With values it is their sum, and only nodes with a value above 0 have to turn active.
    If the best set that is found breaks a limit, the picks are those that activate most within it.
    """

    needs_limit = False
    best_centrality = Activation.best_centrality

    per_node: Floats | None = None
    _: KW_ONLY
    threshold: Annotated[Share, BeforeValidator(_refuse_range)] = 0.5
    rounds: Count | None = None

    @property
    def wording(self) -> Wording:
        which = f" {self.group}".rstrip()
        if self.value_name:
            which += f" whose {self.value_name} is above 0"
        return self._activation().wording._replace(
            goal=f"activate every node{which} at the least expense"
        )

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        thresholds = node_thresholds(network, self.threshold, self.per_node)
        is_hurried = self.rounds is None and self._rounds(network) < ROUNDS
        reads = READS_TO_PRUNE * max(1.0, self.effort) if is_hurried else math.inf
        sets = ThresholdSets(network, thresholds, self.values, constraints, seed, reads)
        prices = constraints.prices(network)
        if len(beyond := sets.inactive(np.flatnonzero(np.isfinite(prices)))):
            raise InputError(
                f"Even with all candidates as seeds, {counted(len(beyond), 'node')} would stay "
                f"inactive: {examples(network.labels.take(beyond).to_pylist())}. Allow more, or "
                "use the task activation."
            )
        rounds = more_if_small(math.ceil(self._rounds(network) * self.effort), network.size)
        seeds = smallest_target_set(
            sets.network,
            sets.needs,
            rounds,
            seed,
            reads_to_prune=reads,
            wanted=sets.wanted,
            prices=None if sets.wanted is None else prices,
        )
        if any(own is not None for own in (constraints.candidates, constraints.costs, sets.wanted)):
            seeds = sets.cheapest_for_all([seeds], self.effort)
        return seeds if constraints.allows(seeds) else sets.most_active([seeds], self.effort)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        return self._activation().outcomes(network, picks, on_links, seed)

    def assumptions(self, network: Network) -> str:
        return self._activation().assumptions(network)

    def what_if(self, network: Network) -> dict[str, Self]:
        return {
            clause: replace(self, per_node=task.per_node, threshold=cast(float, task.threshold))
            for clause, task in self._activation().what_if(network).items()
        }

    def first_of(self, network: Network, constraints: Constraints, order: Ints, seed: int) -> Ints:
        """As many as it takes."""
        picks = super().first_of(network, constraints, order, seed)
        seeds = np.append(constraints.already, picks)
        wanted = np.sign(self.node_values(network))
        active = replace(self, values=wanted).outcomes(network, seeds, False, seed).values[0]
        return picks[: np.searchsorted(active[len(constraints.already) :], wanted.sum())]

    def _rounds(self, network: Network) -> int:
        return self.rounds or min(ROUNDS, math.ceil(LINKS_IN_ALL_ROUNDS / max(1, network.links)))

    def _activation(self) -> Activation:
        return Activation(
            values=self.values,
            value_name=self.value_name,
            group=self.group,
            per_node=self.per_node,
            threshold=self.threshold,
        )
