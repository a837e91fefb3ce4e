"""What each ranking loses when the network is not known as it is."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mec_experiments.evaluation.process import Metric
from mec_experiments.evaluation.standings import family_mean
from mec_experiments.results.contests.leaderboard import Grid
from mec_experiments.results.contests.series import Contest, RankingKey
from mec_experiments.results.tables import Stored


class Loss(NamedTuple):
    """How much worse a result is than on the complete network, in the metric's own unit.

    It is the mean over families of the difference on each network, with its 95 % interval.
    `networks` counts those on which the ranking has both results.
    """

    mean: float
    low: float | None
    high: float | None
    networks: int


class Losses(NamedTuple):
    """One contest under one scenario. `cases` has the shares by name, the least first."""

    contest: Contest
    metric: Metric
    scenario: str
    share_label: str
    cases: dict[str, float]
    by_ranking: dict[RankingKey, dict[str, Loss]]

    @property
    def name_parts(self) -> tuple[str | None, ...]:
        return self.contest._replace(scenario=self.scenario).name_parts


def losses_of(stored: Stored, grids: list[Grid]) -> list[Losses]:
    """Nothing, unless some case has the share 0, as `complete` does."""
    cases, baseline = stored.cases, stored.nearest_to_truth
    shares: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for name, case in sorted(cases.items(), key=lambda item: item[1]["share"] or 0):
        if case["share"]:
            shares[case["scenario"], case["share_label"]][name] = case["share"]
    if cases[baseline]["share"] != 0 or not shares:
        return []
    by_contest = {grid.contest: grid for grid in grids}
    found = []
    for contest, before in by_contest.items():
        if contest.scenario != baseline:
            continue
        for (scenario, label), its_cases in shares.items():
            by_ranking: dict[RankingKey, dict[str, Loss]] = defaultdict(dict)
            for name in its_cases:
                if after := by_contest.get(contest._replace(scenario=name)):
                    for ranking, loss in _between(before, after).items():
                        by_ranking[ranking][name] = loss
            if by_ranking:
                found.append(Losses(contest, before.metric, scenario, label, its_cases, by_ranking))
    return found


def _between(before: Grid, after: Grid) -> dict[RankingKey, Loss]:
    """Each ranking's loss, on the networks where it has both results."""
    sign = -1 if before.metric.lower_is_better else 1
    found = {}
    for ranking in before.rankings:
        differences = np.full(len(before.lines), np.nan)
        for row, (network, lines) in enumerate(before.lines.items()):
            if ranking in lines and ranking in after.lines.get(network, ()):
                difference = lines[ranking].mean - after.lines[network][ranking].mean
                differences[row] = sign * difference + 0.0  # adding 0 turns -0.0 into 0.0
        if mean := family_mean(differences, before.families, "mean", "low", "high"):
            found[ranking] = Loss(**mean, networks=int((~np.isnan(differences)).sum()))
    return found
