"""The curves table, grouped into the lines that figures, MLflow and the leaderboard show."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.evaluation.curves import mean_interval
from mec_experiments.evaluation.process import Metric
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.results.grouping import groups_of, numbered, numbered_codes, plain
from mec_experiments.results.tables import Stored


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


class Block(NamedTuple):
    """The numbers of one contest's series that have the same fractions and repeats, a row each.

    A sweep can have a million series, and arrays of their own would double the memory they take.
    """

    metric: Metric
    fractions: list[float]
    repeats: frozenset[int]
    values: Floats
    low: Floats
    high: Floats
    has_band: Bools
    sampling: Floats


@dataclass(frozen=True, eq=False, slots=True)
class Series:
    """A curve's mean over repeats, with a 95 % band. Without fractions it is a single value.

    The band is the wider of the sampling interval and the t interval over repeats, and NaN with
    neither. `sampling` is the first alone, as a mean over the fractions. A bias that all repeats
    share does not shrink with their number, so the repeats alone will not do.
    """

    network: str
    ranking: RankingKey
    contest: Contest
    mean: float
    block: Block
    row: int

    @property
    def metric(self) -> Metric:
        return self.block.metric

    @property
    def fractions(self) -> list[float]:
        return self.block.fractions

    @property
    def repeats(self) -> frozenset[int]:
        return self.block.repeats

    @property
    def values(self) -> Floats:
        return np.asarray(self.block.values[self.row])

    @property
    def low(self) -> Floats:
        return np.asarray(self.block.low[self.row])

    @property
    def high(self) -> Floats:
        return np.asarray(self.block.high[self.row])

    @property
    def has_band(self) -> bool:
        return bool(self.block.has_band[self.row])

    @property
    def sampling(self) -> tuple[float, float]:
        low, high = self.block.sampling[self.row].tolist()
        return low, high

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
    rows = curves.take(concerned)
    trial, _ = groups_of(rows, ["network", "repeat", *Contest._fields])
    has_value = rows["value"].is_valid().to_numpy()
    undefined = ~has_value & np.isin(trial, trial[has_value])
    found = plain(rows.filter(undefined)).to_pylist()
    return dict(zip(concerned[undefined].tolist(), found, strict=True))


def stored_series(stored: Stored, where: Any = None) -> list[Series]:
    """The series of the stored curves, or of the rows for which an Arrow expression holds."""
    parts = stored.parts("curves", where)
    return [line for part in parts for line in series_of(part, stored.about)]


def series_of(curves: pa.Table, about: list[dict[str, Any]]) -> list[Series]:
    """Group the rows of `curves`, or those of some whole networks, in the order that they have."""
    metrics = metrics_of(about)
    columns = [curves[name].to_numpy() for name in ("fraction", "value", "low", "high")]
    numbers, repeats = np.column_stack(columns), curves["repeat"].to_numpy()
    for index, row in undefined_rows(curves, about).items():
        numbers[index, 1] = metrics[row["process"], row["metric"]].if_all_tied
    kept = np.flatnonzero(~np.isnan(numbers[:, 1]))
    series_of_row, keys = _series_keys(curves, kept)
    order = kept[np.lexsort((repeats[kept], series_of_row))]
    fractions, repeats = numbers[order, 0], repeats[order]
    bounds = np.cumsum([0, *np.bincount(series_of_row).tolist()])
    alike = defaultdict(list)
    for number, (start, stop) in enumerate(pairwise(bounds.tolist())):
        layout = fractions[start:stop].tobytes(), repeats[start:stop].tobytes()
        alike[keys[number][2], layout].append(number)
    series = {}
    for (contest, _), members in alike.items():
        first = members[0]
        places = bounds[members, None] + np.arange(bounds[first + 1] - bounds[first])
        metric = metrics[contest.process, contest.metric]
        block = _block(metric, frozenset(repeats[places[0]].tolist()), numbers[order[places]])
        means = block.values.mean(axis=1).tolist()
        for place, number in enumerate(members):
            series[number] = Series(*keys[number], means[place], block, place)
    return [series[number] for number in range(len(keys))]


def _series_keys(
    curves: pa.Table, rows: Ints
) -> tuple[Ints, list[tuple[str, RankingKey, Contest]]]:
    """The number of the series that each of these rows is in, and what each series is of."""
    network, network_rows = numbered(curves, ["network"])
    ranking, ranking_rows = numbered(curves, RankingKey._fields)
    contest, contest_rows = numbered(curves, Contest._fields)
    rankings, contests = [*map(ranking_of, ranking_rows)], [*map(contest_of, contest_rows)]
    codes = network[rows], ranking[rows], contest[rows]
    numbers, firsts = numbered_codes(*codes)
    return numbers, [
        (network_rows[network]["network"], rankings[ranking], contests[contest])
        for network, ranking, contest in zip(*(x[firsts].tolist() for x in codes), strict=True)
    ]


def _block(metric: Metric, repeats: frozenset[int], rows: Floats) -> Block:
    """`rows` has those of each series, with the fraction, the value and its sampling interval."""
    # By repeat, series, fraction and column.
    points = rows.reshape(len(rows), len(repeats), -1, 4).swapaxes(0, 1)
    if len(repeats) == 1:
        values, sampling = points[0, ..., 1].copy(), points[0, ..., 2:]
        low, high = sampling[..., 0].copy(), sampling[..., 1].copy()
    else:
        values, low, high = mean_interval(points[..., 1])
        sampling = np.median(points[..., 2:], axis=0)
        low, high = np.fmin(low, sampling[..., 0]), np.fmax(high, sampling[..., 1])
    if np.isnan(low).all() and np.isnan(high).all():
        low = high = np.broadcast_to(np.nan, values.shape)  # which takes no memory
    fractions = [fraction for fraction in points[0, 0, :, 0].tolist() if not math.isnan(fraction)]
    has_band = np.asarray(np.isfinite(low).all(axis=1))
    return Block(metric, fractions, repeats, values, low, high, has_band, sampling.mean(axis=1))


def lines_of(lines: pa.Table, about: list[dict[str, Any]]) -> list[Series]:
    """Group the rows of `lines`. Their positions stand in place of the fractions."""
    return series_of(lines.rename_columns({"position": "fraction"}), about)


def group_by(series: Iterable[Series], attribute: str) -> dict[Any, list[Series]]:
    """The series by network, ranking or contest."""
    groups = defaultdict(list)
    for line in series:
        groups[getattr(line, attribute)].append(line)
    return dict(groups)
