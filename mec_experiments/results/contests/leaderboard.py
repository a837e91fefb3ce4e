"""Who wins: each ranking's mean result and mean place over the networks."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.evaluation.process import Metric
from mec_experiments.evaluation.ranking import TIE
from mec_experiments.evaluation.standings import family_mean, mean_over_families, standings
from mec_experiments.methods import Bools, Floats
from mec_experiments.results.contests.series import (
    Contest,
    RankingKey,
    Series,
    contest_of,
    group_by,
    ranking_of,
)
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import fitted_on_others, yardsticks_of

FLOOR = RankingKey(None, None, "random")
CEILING = RankingKey(None, None, "tailored")
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Grid:
    """One contest: each network's whole curves by ranking, and the networks' families.

    `tuned` marks the rankings that were tuned or trained on the other families.
    """

    contest: Contest
    metric: Metric
    rankings: list[RankingKey]
    lines: dict[str, dict[RankingKey, Series]]
    families: list[str]
    tuned: Bools

    @cached_property
    def results(self) -> Floats:
        """A row per network and a column per ranking, with NaN for what is missing."""
        return np.array(
            [
                [lines[ranking].mean if ranking in lines else np.nan for ranking in self.rankings]
                for lines in self.lines.values()
            ]
        )

    @property
    def merits(self) -> Floats:
        """The results, with the sign that makes higher better."""
        return -self.results if self.metric.lower_is_better else self.results

    @cached_property
    def gaps(self) -> Floats:
        """Each result as a share of the way from `random` to `tailored`.

        It is NaN on a network where either is missing, or where `tailored` does no better.
        """
        if FLOOR not in self.rankings or CEILING not in self.rankings:
            return self.results * np.nan
        floor = self.results[:, [self.rankings.index(FLOOR)]]
        ceiling = self.results[:, [self.rankings.index(CEILING)]]
        gain = (floor - ceiling) if self.metric.lower_is_better else (ceiling - floor)
        width = np.where(gain > TIE * np.abs(floor), ceiling - floor, np.nan)
        return np.asarray((self.results - floor) / width + 0.0)  # adding 0 turns -0.0 into 0.0

    def mean_curve(self, ranking: RankingKey) -> Floats | None:
        """The mean over families at each fraction, if the ranking has a curve on every network."""
        if not all(ranking in lines for lines in self.lines.values()):
            return None
        curves = np.array([lines[ranking].values for lines in self.lines.values()])
        return mean_over_families(curves, self.families)


def grids_of(series: list[Series], networks: list[Row], about: list[Row]) -> Iterator[Grid]:
    families = families_of(networks)
    tuned = fitted_on_others(about)
    competing = (line for line in series if line.contest.process)
    for contest, lines in group_by(competing, "contest").items():
        whole = {
            network: {line.ranking: line for line in _with_all_repeats(network_lines, about)}
            for network, network_lines in group_by(lines, "network").items()
        }
        rankings = list(group_by(lines, "ranking"))
        is_tuned = np.array([ranking.centrality in tuned for ranking in rankings])
        own_families = [families[name] for name in whole]
        yield Grid(contest, lines[0].metric, rankings, whole, own_families, is_tuned)


def leaderboard(series: list[Series], networks: list[Row], about: list[Row]) -> list[Row]:
    """The rows of the `leaderboard` table, best first within each contest."""
    blank = dict.fromkeys(SCHEMAS["leaderboard"].names)
    return [
        blank | grid.contest._asdict() | row
        for grid in grids_of(series, networks, about)
        for row in _contest(grid, about)
    ]


def left_out_of(about: list[Row]) -> dict[tuple[Any, Any, str], dict[str, str]]:
    """By process, setting and scenario, the networks on which it is undefined, and why."""
    found: dict[tuple[Any, Any, str], dict[str, str]] = {}
    for row in (row for sweep in about for row in sweep.get("left_out", ())):
        causes = found.setdefault((row["process"], row["setting"], row["scenario"]), {})
        causes[row["network"]] = row["message"]
    return found


def families_of(networks: list[Row]) -> dict[str, str]:
    """Each network's family. Copies of one network join their families."""
    first: dict[str, str] = {}
    joined: dict[str, str] = {}

    def final(family: str) -> str:
        while family in joined:
            family = joined[family]
        return family

    for row in networks:
        old, new = final(row["family"]), final(first.setdefault(row["digest"], row["family"]))
        if old != new:
            joined[old] = new
    return {row["network"]: final(row["family"]) for row in networks}


def _contest(grid: Grid, about: list[Row]) -> Iterator[Row]:
    """One contest's rows of the leaderboard, best first."""
    rankings = grid.rankings
    lower_is_better = grid.metric.lower_is_better
    rows = standings(grid.results, grid.families, lower_is_better, grid.tuned)
    # The centralities are also ranked among themselves, without the yardsticks.
    yardsticks = yardsticks_of(about)
    centralities = [
        column for column, ranking in enumerate(rankings) if ranking.centrality not in yardsticks
    ]
    centrality_rows = rows
    if 0 < len(centralities) < len(rows):
        centrality_rows = standings(
            grid.results[:, centralities], grid.families, lower_is_better, grid.tuned[centralities]
        )
    best = rankings[next(iter(rows))]
    process, setting, _, scenario = grid.contest
    left_out = len(left_out_of(about).get((process, setting, scenario), ()))
    for column, row in rows.items():
        ranking = rankings[column]
        row |= ranking._asdict() | {"yardstick": column not in centralities, "left_out": left_out}
        row["needs_samples"] = sum(
            _within_sampling_error(lines, ranking, best) for lines in grid.lines.values()
        )
        row |= family_mean(grid.gaps[:, column], grid.families, "gap_closed", "gap_low", "gap_high")
        if column in centralities:
            standing = centrality_rows[centralities.index(column)]
            row["differs_from_best_centrality"] = standing.get("differs_from_best")
            row["p_value_centrality"] = standing.get("p_value")
            row["centrality_rank"] = standing.get("mean_rank")
        yield row


def _with_all_repeats(lines: list[Series], about: list[Row]) -> Iterator[Series]:
    """Only curves with all repeats count, since the missing repeat may have been the hardest."""
    done = frozenset[int]().union(*{line.repeats for line in lines})
    for line in lines:
        # Sweeps that share a report may have had different seeds and numbers of repeats.
        planned = (_repeats_of(sweep) for sweep in about if _was_planned(sweep, line))
        if line.repeats == done or all(done & repeats <= line.repeats for repeats in planned):
            yield line


def _repeats_of(about: Row) -> set[int]:
    """A sweep's values in the column `repeat`. Joining may have given it others."""
    return set(about.get("repeats", range(about["config"]["repeats"])))


def _was_planned(about: Row, line: Series) -> bool:
    """Whether a sweep planned this curve."""
    if line.contest.scenario not in about.get("cases", [COMPLETE]):
        return False
    config = about["config"]
    names = line.network, *line.ranking, line.contest.process
    axes = "networks", "flows", "detectors", "centralities", "processes"
    return all(name is None or name in config[axis] for name, axis in zip(names, axes, strict=True))


def _within_sampling_error(
    lines: Mapping[RankingKey, Series], first: RankingKey, second: RankingKey
) -> bool:
    """Whether two results on one network differ by less than sampling alone allows."""
    if first not in lines or second not in lines or lines[first].mean == lines[second].mean:
        return False
    if not lines[first].metric.sampled:
        return False
    low, high = lines[first].sampling
    other_low, other_high = lines[second].sampling
    return low < other_high and other_low < high


def sampling_notes(rows: list[Row], title: Callable[[Contest], str] = str) -> list[str]:
    """Name the rivals that the samples cannot tell from a contest's first, on half the networks."""
    contests: dict[Contest, list[Row]] = {}
    for row in rows:
        contests.setdefault(contest_of(row), []).append(row)
    notes = []
    for contest, (best, *rest) in contests.items():
        undecided = (row for row in rest if not row.get("differs_from_best"))
        if rivals := [row for row in undecided if _needs_samples_on_half(row)]:
            first, second = ranking_of(best), ranking_of(rivals[0])
            entry = str(contest.process).partition("(")[0]  # joining may have added a job's keys
            more = ""
            if len(rivals) > 1:
                names = ", ".join(str(ranking_of(row)) for row in rivals[1:])
                more = f", and on at least half from {names}"
            notes.append(
                f"{title(contest)}: more samples are needed to tell {first} from "
                f"{second} on {rivals[0]['needs_samples']} of {best['networks']} networks{more}. "
                f"Raise processes.{entry}.samples."
            )
    return notes


def _needs_samples_on_half(row: Row) -> bool:
    return bool(row["needs_samples"] > 0 and row["needs_samples"] >= row["networks"] / 2)
