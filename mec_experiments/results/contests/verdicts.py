"""The leaderboard in plain words, for the terminal, the report and MLflow."""

from functools import cached_property
from statistics import fmean
from typing import Any, TypeVar

from mec_experiments.evaluation.process import Metric
from mec_experiments.results.contests.orders import orders_in
from mec_experiments.results.contests.series import (
    Contest,
    RankingKey,
    contest_of,
    metrics_of,
    ranking_of,
)
from mec_experiments.results.tables import Stored, trained_of

ORDER = "Rankings stand in the order of their mean rank over the main questions."
Row = dict[str, Any]
Value = TypeVar("Value")


class Verdicts:
    """`contests` has each contest's rows, and `fields` its ranked centralities, best first."""

    def __init__(self, stored: Stored, board: list[Row]) -> None:
        self.stored, self.board = stored, board
        self.contests: dict[Contest, list[Row]] = {}
        for row in board:
            self.contests.setdefault(contest_of(row), []).append(row)
        self.fields = {
            contest: sorted(
                (row for row in rows if row["centrality_rank"]),
                key=lambda row: row["centrality_rank"],
            )
            for contest, rows in self.contests.items()
        }
        self._several_detectors = len({row["detector"] for row in board} - {None}) > 1
        self._several_flows = len({row["flow"] for row in board} - {None}) > 1
        self.metrics = metrics_of(stored.about)
        if chosen := stored.whole["config"].get("main_metrics"):
            self.metrics = {
                key: metric._replace(headline=metric.name in chosen)
                for key, metric in self.metrics.items()
            }
        self.sampled = _sampled(stored)
        self.has_gaps = any(row["gap_closed"] is not None for row in board)

    def name(self, ranking: RankingKey) -> str:
        """The ranking's name, with its flow and detector only if the sweep has several."""
        flow = (
            ranking.flow.removesuffix("_teleportation")
            if ranking.flow and self._several_flows
            else None
        )
        sampled = "sampled" if ranking.centrality in self.sampled else None
        detector = ranking.detector if self._several_detectors else None
        notes = ", ".join(filter(None, (flow, detector, sampled)))
        return f"{ranking.centrality} ({notes})" if notes else ranking.centrality

    @cached_property
    def orders(self) -> set[str]:
        """The centralities that are only an order, if some contest needs scores."""
        needs_scores = any(self.metric(contest).needs_scores for contest in self.contests)
        return orders_in(self.stored) if needs_scores else set()

    def metric(self, contest: Contest) -> Metric:
        return self.metrics[contest.process, contest.metric]

    def title(self, contest: Contest) -> str:
        """The question, then the metric and setting. A process is named if another asks it too."""
        metric = self.metric(contest)
        if contest.process is None:
            return str(contest)
        if metric.question is None:
            details = filter(None, (contest.process, contest.setting, contest.special_case))
            return f"{metric.label} ({', '.join(details)})"
        is_shared = sum(other.question == metric.question for other in self.metrics.values()) > 1
        process = contest.process if is_shared else None
        details = filter(None, (metric.label, process, contest.setting, contest.special_case))
        return f"{metric.question} ({', '.join(details)})"

    def by_ranking(self) -> dict[RankingKey, dict[Contest, Row]]:
        """Each ranking's rows, in the order that every output has."""
        return {ranking: self._rows[ranking] for ranking in self.mean_ranks}

    @cached_property
    def mean_ranks(self) -> dict[RankingKey, float]:
        """Over the main contests, best first. A ranking comes last where it is not compared."""
        means = {ranking: self._over_contests(ranking, "mean_rank") for ranking in self._rows}
        return dict(sorted(means.items(), key=lambda item: (item[1], str(item[0]))))

    @cached_property
    def places(self) -> dict[RankingKey, int]:
        """By mean rank over the main contests. Rankings that tie share a place."""
        ranks = [*self.mean_ranks.values()]
        return {ranking: ranks.index(rank) + 1 for ranking, rank in self.mean_ranks.items()}

    def _over_contests(self, ranking: RankingKey, column: str) -> float:
        rows = self._rows[ranking]
        if ranking.centrality in trained_of(self.stored.about):  # some processes cannot train it
            rows = {contest: rows.get(contest, {column: None}) for contest in self.contests}
        ranks = (row[column] or len(self._rows) for row in (self.main(rows) or rows).values())
        return round(fmean(ranks), 9)

    @property
    def centralities(self) -> list[RankingKey]:
        """The rankings that are no yardsticks, best first."""
        yardsticks = self.stored.yardsticks
        return [ranking for ranking in self.mean_ranks if ranking.centrality not in yardsticks]

    @property
    def leaders(self) -> list[RankingKey]:
        """The centralities that share the best mean rank over the main contests.

        As in each contest's answer, they are ranked among themselves, without the yardsticks.
        """
        ranks = {each: self._over_contests(each, "centrality_rank") for each in self.centralities}
        return [ranking for ranking, rank in ranks.items() if rank == min(ranks.values())]

    @cached_property
    def _rows(self) -> dict[RankingKey, dict[Contest, Row]]:
        found: dict[RankingKey, dict[Contest, Row]] = {}
        for contest, rows in self.contests.items():
            for row in rows:
                found.setdefault(ranking_of(row), {})[contest] = row
        return found

    def main(self, rows: dict[Contest, Value]) -> dict[Contest, Value]:
        """Without the side metrics, which would give their process more weight in a mean."""
        return {contest: row for contest, row in rows.items() if self.metric(contest).headline}

    @property
    def tested(self) -> list[Contest]:
        """The contests with enough families and centralities for a test."""
        return [
            contest
            for contest, rows in self.fields.items()
            if rows and rows[0]["differs_from_best_centrality"] is not None
        ]

    def place(self, contest: Contest, row: Row) -> int:
        """Among the centralities of one contest. Those that tie share a place."""
        ranks = (rival["centrality_rank"] for rival in self.fields[contest])
        return 1 + sum(rank < row["centrality_rank"] - 1e-9 for rank in ranks)


def _sampled(stored: Stored) -> dict[str, tuple[int, int]]:
    """By centrality that samples sources: their number, and how many networks have more nodes."""
    found = {}
    for name, keys in stored.entries("centralities").items():
        sources = keys.get("sources") if name not in stored.plugins else None
        if sources and (count := sum(row["nodes"] > sources for row in stored.networks)):
            found[name] = sources, count
    return found
