"""The curves table, grouped into the lines that figures, MLflow and the leaderboard show."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.evaluation.curves import mean_interval
from mec_experiments.evaluation.process import Metric
from mec_experiments.methods import Floats


class RankingKey(NamedTuple):
    """What a ranking came from. None stands for an axis that it does not depend on."""

    flow: str | None
    detector: str | None
    centrality: str

    def __str__(self) -> str:
        context = ", ".join(filter(None, (self.flow, self.detector)))
        return f"{self.centrality} ({context})" if context else self.centrality


class Contest(NamedTuple):
    """What rankings compete in."""

    process: str | None
    setting: str | None
    metric: str
    scenario: str = COMPLETE

    @property
    def special_case(self) -> str | None:
        """The scenario, or None for `complete`, which titles and file names leave out."""
        return None if self.scenario == COMPLETE else self.scenario

    @property
    def name_parts(self) -> tuple[str | None, ...]:
        """What tells its files and columns from those of other contests."""
        return self.metric, self.process, self.setting, self.special_case

    def without_scenario(self) -> "Contest":
        return self._replace(scenario=COMPLETE)

    def __str__(self) -> str:
        where = f"{self.process} {self.setting}" if self.process else None
        return ", ".join(filter(None, (self.metric, where, self.special_case)))


@dataclass(frozen=True, eq=False)
class Series:
    """A curve's mean over repeats, with a 95 % band. Without fractions it is a single value.

    The band is the wider of the sampling interval and the t interval over repeats, and NaN with
    neither. `sampling` is the first alone, as a mean over the fractions. A bias that all repeats
    share does not shrink with their number, so the repeats alone will not do.
    """

    network: str
    ranking: RankingKey
    contest: Contest
    metric: Metric
    fractions: list[float]
    values: Floats
    low: Floats
    high: Floats
    sampling: tuple[float, float]
    repeats: frozenset[int]

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @property
    def sense(self) -> str:
        """Whether "lower" or "higher" is better. It is empty where rankings do not compete."""
        if not self.contest.process:
            return ""
        return "lower" if self.metric.lower_is_better else "higher"


def ranking_of(row: dict[str, Any]) -> RankingKey:
    """The ranking that a table's row belongs to."""
    return RankingKey(*(row[axis] for axis in RankingKey._fields))


def contest_of(row: dict[str, Any]) -> Contest:
    return Contest(row["process"], row["setting"], row["metric"], row["scenario"] or COMPLETE)


def scored_by(row: dict[str, Any]) -> RankingKey:
    """The ranking of a row of `scores`. It is named after its setting and scenario, if any."""
    scenario = None if row["scenario"] == COMPLETE else row["scenario"]
    name = " ".join(filter(None, (row["centrality"], row["process"], row["setting"], scenario)))
    return ranking_of(row)._replace(centrality=name)


def metrics_of(about: list[dict[str, Any]]) -> dict[tuple[str | None, str], Metric]:
    """What the sweeps' processes said of their metrics, by process and name."""
    return {
        (process, metric["name"]): Metric(**metric)
        for sweep in about
        for process, metric in sweep["metrics"]
    }


def undefined_rows(curves: pa.Table, about: list[dict[str, Any]]) -> dict[int, dict[str, Any]]:
    """By number, the rows that lack a value because their ranking ties all nodes.

    Where no ranking has a value, the contest says nothing on that network, and no row counts.
    """
    metrics = metrics_of(about)
    names = [metric.name for metric in metrics.values() if metric.if_all_tied is not None]
    concerned = np.flatnonzero(pc.is_in(curves["metric"], pa.array(names, pa.string())))
    rows = dict(zip(concerned.tolist(), curves.take(concerned).to_pylist(), strict=True))

    def trial(row: dict[str, Any]) -> tuple[Any, ...]:
        return row["network"], row["repeat"], contest_of(row)

    defined = {trial(row) for row in rows.values() if row["value"] is not None}
    return {
        index: row for index, row in rows.items() if row["value"] is None and trial(row) in defined
    }


def series_of(curves: pa.Table, about: list[dict[str, Any]]) -> list[Series]:
    """Group the rows of `curves`, in the order in which they come."""
    names = ["network", *RankingKey._fields, *Contest._fields]
    metrics = metrics_of(about)
    values = curves["value"].to_numpy().copy()
    for index, row in undefined_rows(curves, about).items():
        values[index] = metrics[row["process"], row["metric"]].if_all_tied
    curves = curves.drop_columns("value").append_column("value", pa.array(values))
    curves = curves.filter(~np.isnan(values))
    curves = curves.append_column("row", pa.array(np.arange(len(curves))))
    groups = curves.group_by(names, use_threads=False).aggregate([("row", "list"), ("row", "min")])
    columns = [curves[name].to_numpy() for name in ("fraction", "value", "low", "high")]
    numbers = np.column_stack(columns)
    repeat_of_row = curves["repeat"].to_numpy()
    series = []
    for group in groups.sort_by("row_min").to_pylist():
        rows = np.array(group["row_list"])
        rows = rows[np.argsort(repeat_of_row[rows], kind="stable")]
        repeats = frozenset(repeat_of_row[rows].tolist())
        points = numbers[rows].reshape(len(repeats), -1, 4)  # by repeat, fraction and column
        if len(repeats) == 1:
            values, sampling = points[0, :, 1].copy(), points[0, :, 2:]
            low, high = sampling.T
        else:
            values, low, high = mean_interval(points[:, :, 1])
            sampling = np.median(points[:, :, 2:], axis=0)
            low, high = np.fmin(low, sampling[:, 0]), np.fmax(high, sampling[:, 1])
        fractions = [fraction for fraction in points[0, :, 0].tolist() if not math.isnan(fraction)]
        series.append(
            Series(
                network=group["network"],
                ranking=ranking_of(group),
                contest=contest_of(group),
                metric=metrics[group["process"], group["metric"]],
                fractions=fractions,
                values=values,
                low=low,
                high=high,
                sampling=tuple(sampling.mean(axis=0).tolist()),
                repeats=repeats,
            )
        )
    return series


def lines_of(lines: pa.Table, about: list[dict[str, Any]]) -> list[Series]:
    """Group the rows of `lines`. Their positions stand in place of the fractions."""
    return series_of(lines.rename_columns({"position": "fraction"}), about)


def group_by(series: Iterable[Series], attribute: str) -> dict[Any, list[Series]]:
    """The series by network, ranking or contest."""
    groups = defaultdict(list)
    for line in series:
        groups[getattr(line, attribute)].append(line)
    return dict(groups)
