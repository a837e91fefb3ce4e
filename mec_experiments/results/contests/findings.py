"""All that is worked out from the tables before anything is drawn or printed."""

from typing import Any, NamedTuple

from mec_experiments.data.builtin import toy
from mec_experiments.results.contests.agreement import Agreement, agreement_of
from mec_experiments.results.contests.breakdown import Breakdown
from mec_experiments.results.contests.by_network import Correlations, correlations_of
from mec_experiments.results.contests.leaderboard import Grid, grids_of, leaderboard
from mec_experiments.results.contests.losses import Losses, losses_of
from mec_experiments.results.contests.series import RankingKey, Series, scored_by, stored_series
from mec_experiments.results.contests.top_nodes import TopNodes, top_nodes_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.costs import Costs
from mec_experiments.results.joining import with_equal_twins
from mec_experiments.results.tables import Stored

RowsByRanking = dict[RankingKey, list[dict[str, Any]]]


class Findings(NamedTuple):
    """`toy_scores` has the rows of `scores` for each copy of the paper's example network.

    `each_network` says whether figures should show the networks one by one.
    """

    series: list[Series]
    grids: list[Grid]
    verdicts: Verdicts
    breakdowns: list[Breakdown]
    losses: list[Losses]
    agreement: Agreement
    correlations: Correlations | None
    top_nodes: TopNodes
    costs: Costs
    toy_scores: dict[str, RowsByRanking]
    each_network: bool

    @property
    def stored(self) -> Stored:
        return self.verdicts.stored


def findings_of(
    stored: Stored, fresh: bool, each_network: bool, series: list[Series] | None = None
) -> Findings:
    """Unless the tables are `fresh`, the leaderboard is worked out anew.

    It then follows today's test. A sweep has its `series` already.
    """
    series = with_equal_twins(stored.about, stored_series(stored) if series is None else series)
    networks = stored.networks
    board = stored.rows("leaderboard") if fresh else leaderboard(series, networks, stored.about)
    verdicts = Verdicts(stored, board)
    grids = list(grids_of(series, networks, stored.about))
    top_nodes = top_nodes_of(stored)
    measured = {line.ranking for line in series if not line.metric.per_partition}
    agreement = agreement_of(stored, top_nodes.used | measured)
    return Findings(
        series,
        grids,
        verdicts,
        [Breakdown(grid, verdicts) for grid in grids if grid.contest in verdicts.tested],
        losses_of(stored, grids),
        agreement,
        correlations_of(agreement, series, verdicts),
        top_nodes,
        Costs(stored),
        _toy_scores(stored),
        each_network,
    )


def _toy_scores(stored: Stored) -> dict[str, RowsByRanking]:
    found: dict[str, RowsByRanking] = {}
    for name, keys in stored.entries("networks").items():
        if keys["_target_"] == f"{toy.__module__}.{toy.__name__}":
            for row in stored.rows("scores", [("network", "=", name), ("repeat", "=", 0)]):
                found.setdefault(name, {}).setdefault(scored_by(row), []).append(row)
    return found


def verdicts_of(stored: Stored) -> Verdicts:
    """Those of one sweep: as it stored them, unless they come from an earlier test."""
    if not stored.has_old_verdicts:
        return Verdicts(stored, stored.rows("leaderboard"))
    return Verdicts(stored, leaderboard(stored_series(stored), stored.networks, stored.about))
