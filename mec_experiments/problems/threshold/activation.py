"""Activate most nodes with each number of seeds, under the linear threshold model."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import more_if_small
from mec_experiments.choosing.task import OrderedTask, Outcomes, Wording, percent
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import Ranking
from mec_experiments.methods import Cost, Floats, Ints, Role, Size, method
from mec_experiments.methods.parameters import PositiveShare, Share
from mec_experiments.problems.threshold.model import (
    active_counts,
    needs,
    node_thresholds,
    summable,
)
from mec_experiments.problems.threshold.search.seed_order import search_seconds, seed_order
from mec_experiments.problems.threshold.search.seed_sets import ThresholdSets

Revisions = Annotated[int, Field(ge=0, le=100_000)]


class ActiveShare(NamedTuple):
    """Over one seed up to the budget, and at the budget."""

    mean: float
    final: float


@method(Role(uses_weights=True, faces="out"))
@dataclass(frozen=True)
class Activation(OrderedTask[ActiveShare]):
    """A set's value is the number of nodes that are active in the end.

    An order goes on past the budget, until all nodes are active. `effort` scales the revisions.
    """

    wording = Wording(
        "seed", "activate most nodes", "Nodes active in the end", "{} nodes are active in the end"
    )
    sweep_effort = 150 / 24  # 150 revisions

    per_node: Floats | None = None
    _: KW_ONLY
    threshold: Share = 0.5
    budget: PositiveShare = 0.2
    revisions: Revisions = 24

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """One start is the order that is best without constraints, as far as they allow it."""
        thresholds = node_thresholds(network, self.threshold, self.per_node)
        count = max(1, len(self.by_degree(network, constraints, seed)))
        order = self.best_order(network, Constraints(count, np.array([count])), seed)
        sets = ThresholdSets(network, thresholds, constraints, seed)
        starts = [order, self.by_degree(network, constraints, seed)]
        starts += self.by_degree_and_cost(network, constraints)
        return sets.most_active(starts, self.effort)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        thresholds = node_thresholds(network, self.threshold, self.per_node)
        unseeded = np.flatnonzero(needs(summable(network, thresholds), thresholds) <= 0)
        at_first = active_counts(network, unseeded[:1], thresholds).sum()
        counts = np.append(at_first, active_counts(network, picks, thresholds))
        return Outcomes(counts[None].astype(np.float64))

    def in_setting(self, network: Network, setting: Floats | None) -> Self:
        """A setting may have a threshold for each node."""
        return replace(self, per_node=setting)

    def search_seconds(self, size: Size) -> float:
        return search_seconds(size, self.revisions * self.effort)

    def assumptions(self, network: Network) -> str:
        share = "its own threshold" if self.per_node is not None else f"{self.threshold:g}"
        whole = "in-neighbours" if network.directed else "neighbours"
        by_weight = ", by weight," if network.weights is not None else ""
        return (
            f"A node turns active once the active share of its {whole}{by_weight} reaches {share}."
        )

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        thresholds = node_thresholds(network, self.threshold, self.per_node)
        sizes = np.arange(constraints.most) + 1 if constraints.sizes is None else constraints.sizes
        revisions = more_if_small(self.revisions * self.effort, network.size)
        return seed_order(network, thresholds, sizes, revisions, seed)

    def value(self, network: Network, ranking: Ranking) -> ActiveShare:
        thresholds = node_thresholds(network, self.threshold, self.per_node)
        seeds = ranking.order[: self.count(network)]
        shares = active_counts(network, seeds, thresholds) / network.nodes
        return ActiveShare(float(shares.mean()), float(shares[-1]))

    def in_words(self, network: Network, ours: ActiveShare, baseline: ActiveShare) -> str:
        return (
            f"At threshold {self.threshold:g}, the first 1 to {self.count(network):,} seeds "
            f"activate {percent(ours.mean)} of the nodes on average, and {percent(ours.final)} in "
            f"the end. By degree they activate {percent(baseline.mean)} and "
            f"{percent(baseline.final)}."
        )


@method(
    Cost(search_seconds, cheaper="revisions"),
    Role(yardstick=True, uses_weights=True, task=Activation, faces="out"),
)
def cascade_greedy(
    network: Network,
    *,
    threshold: Share = 0.5,
    budget: PositiveShare = 0.2,
    revisions: Revisions = 24,
    seed: int,
) -> Floats:
    """The task as a ranking. Nodes that are never needed tie for last."""
    return Activation(threshold=threshold, budget=budget, revisions=revisions).scores(network, seed)
