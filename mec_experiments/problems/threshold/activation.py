"""Activate most nodes with each number of seeds, under the linear threshold model."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field

from mec_experiments.choosing.assessment import Interval, interval
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import more_if_small
from mec_experiments.choosing.task import OrderedTask, Outcomes, Samples, Wording, percent
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import Ranking
from mec_experiments.methods import Cost, Floats, Ints, Role, Size, method
from mec_experiments.methods.parameters import PositiveShare, Share, ShareOrRange
from mec_experiments.problems.threshold.model import (
    active_counts,
    active_values,
    needs,
    node_thresholds,
    summable,
)
from mec_experiments.problems.threshold.ranges import DrawnThresholds
from mec_experiments.problems.threshold.search.range_seeds import RangeSearch
from mec_experiments.problems.threshold.search.seed_order import search_seconds, seed_order
from mec_experiments.problems.threshold.search.seed_sets import ThresholdSets

Revisions = Annotated[int, Field(ge=0, le=100_000)]
CHANGES = {"lower": 0.8, "higher": 1.2}  # of exact thresholds, in `what_if`


class ActiveShare(NamedTuple):
    """Over one seed up to the budget, and at the budget."""

    mean: Interval
    final: Interval


@method(Role(uses_weights=True, faces="out"))
@dataclass(frozen=True)
class Activation(OrderedTask[ActiveShare]):
    """A set's value is the number of nodes that are active in the end, or their summed value.

    If `threshold` is a range, each node draws its own from it, and the value is the mean over
    `samples` draws. `effort` then scales the swaps. At exact thresholds it scales the revisions,
    and an order goes on past the budget, until all nodes are active.
    """

    best_centrality, settings_are = "PageRank", "thresholds"
    sweep_effort = 150 / 24  # 150 revisions

    per_node: Floats | None = None
    _: KW_ONLY
    threshold: ShareOrRange = (0.4, 0.6)
    budget: PositiveShare = 0.2
    revisions: Revisions = 24
    samples: Samples | None = None

    @property
    def wording(self) -> Wording:
        goal, value, result = self.count_in_words
        return Wording(
            "seed", f"activate {goal}", f"{value} active in the end", f"{result} active in the end"
        )

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """At exact thresholds, one start is the order that is best without constraints."""
        baselines = [self.by_degree(network, constraints, seed)]
        baselines += self.by_degree_and_cost(network, constraints)
        sets = ThresholdSets(network, self._highest(network), self.values, constraints, seed)
        if drawn := self._drawn(network):
            picks = RangeSearch(drawn, self.effort, seed).best_set(constraints, baselines)
            # What the highest thresholds activate is active in every draw, and needs no seed.
            if not len(sets.inactive(picks)):
                return sets.most_active([picks], self.effort)
            seeds = np.append(constraints.already, picks)
            gains = np.diff(active_counts(network, seeds, self._highest(network)), prepend=0)
            return picks[gains[len(constraints.already) :] > 0]
        count = max(1, len(baselines[0]))
        order = self.best_order(network, Constraints(count, np.array([count])), seed)
        return sets.most_active([order, *baselines], self.effort)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        if drawn := self._drawn(network):
            return Outcomes(drawn.active_values(picks, seed))
        thresholds = self._highest(network)
        network = summable(network, thresholds)
        lacking = needs(network, thresholds)
        unseeded = np.flatnonzero(lacking <= 0)
        at_first = active_values(network, lacking.copy(), unseeded[:1], self.values).sum()
        reached = active_values(network, lacking, picks, self.values)
        return Outcomes(np.append(at_first, reached)[None])

    def in_setting(self, network: Network, setting: Floats | None) -> Self:
        """A setting may have a threshold for each node."""
        return replace(self, per_node=setting)

    def search_seconds(self, size: Size) -> float:
        return search_seconds(size, self.revisions * self.effort)

    def assumptions(self, network: Network) -> str:
        low, high = self._ends
        share = "its own threshold" if self.per_node is not None else f"{high:g}"
        if self.is_over_range:
            share = f"its own threshold, which is drawn uniformly from {low:g} to {high:g}"
        whole = "in-neighbours" if network.directed else "neighbours"
        by_weight = ", by weight," if network.weights is not None else ""
        return (
            f"A node turns active once the active share of its {whole}{by_weight} reaches {share}."
        )

    def what_if(self, network: Network) -> dict[str, Self]:
        # A product may be rounded up, as 0.75 * 0.8 is, and 3 of 5 would then not reach it.
        if (own := self.per_node) is not None:
            return {
                f"each threshold is a fifth {word}": replace(
                    self, per_node=np.minimum(1, own * factor * (1 - 1e-15))
                )
                for word, factor in CHANGES.items()
            }
        ends = [*self._ends]
        if not self.is_over_range:
            exact = ends[0]
            changed = (min(1.0, float(f"{exact * factor:.15g}")) for factor in CHANGES.values())
            ends = [end for end in changed if end != exact] or [0.1]
        return {f"every threshold is {end:.15g}": replace(self, threshold=end) for end in ends}

    @property
    def is_over_range(self) -> bool:
        return self.per_node is None and self._ends[0] < self._ends[1]

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        sizes = np.arange(constraints.most) + 1 if constraints.sizes is None else constraints.sizes
        if drawn := self._drawn(network):
            baseline = self.by_degree(network, constraints, seed)
            return RangeSearch(drawn, self.effort, seed).best_order(sizes, baseline)
        revisions = more_if_small(self.revisions * self.effort, network.size)
        return seed_order(network, self._highest(network), sizes, revisions, seed)

    def value(self, network: Network, ranking: Ranking, seed: int) -> ActiveShare:
        seeds = ranking.order[: self.count(network)]
        shares = self.outcomes(network, seeds, False, seed).values[:, 1:] / network.nodes
        return ActiveShare(interval(shares.mean(axis=1)), interval(shares[:, -1]))

    def in_words(self, network: Network, ours: ActiveShare, baseline: ActiveShare) -> str:
        low, high = self._ends
        at = f"threshold {high:g}"
        if self.is_over_range:
            at = f"thresholds from {low:g} to {high:g}"
        return (
            f"At {at}, the first 1 to {self.count(network):,} seeds activate "
            f"{_percent(ours.mean)} of the nodes on average, and {_percent(ours.final)} in the "
            f"end. By degree they activate {_percent(baseline.mean)} and "
            f"{_percent(baseline.final)}."
        )

    def achieved(self, network: Network, ranking: Ranking, seed: int) -> str:
        """Over a range, and then at each of its ends."""
        tasks = [self, *self.what_if(network).values()] if self.is_over_range else [self]
        return " ".join(OrderedTask.achieved(task, network, ranking, seed) for task in tasks)

    @property
    def _ends(self) -> tuple[float, float]:
        return self.threshold if isinstance(self.threshold, tuple) else (self.threshold,) * 2

    def _drawn(self, network: Network) -> DrawnThresholds | None:
        if not self.is_over_range:
            return None
        return DrawnThresholds(network, self._ends, self.values, self.samples, self.is_rough)

    def _highest(self, network: Network) -> Floats:
        """Each node's exact threshold, or else the upper end of the range."""
        return node_thresholds(network, self._ends[1], self.per_node)


def _percent(share: Interval) -> str:
    value, low, high = map(percent, share)
    return value if low == high else f"{value} ({low} to {high})"


@method(
    Cost(search_seconds, cheaper="revisions"),
    Role(yardstick=True, uses_weights=True, task=Activation, faces="out", is_order=True),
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
