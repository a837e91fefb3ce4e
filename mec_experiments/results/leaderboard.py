"""Who wins: each ranking's mean result and mean place over the networks."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from mec_experiments.arrays import Floats
from mec_experiments.evaluation import significance
from mec_experiments.results.series import RankingKey, Series, group_by, lower_is_better

Row = dict[str, Any]


def leaderboard(series: list[Series], yardsticks: Collection[str]) -> list[Row]:
    """The rows of the `leaderboard` table, best first within each contest."""
    contests = group_by((line for line in series if line.contest.process), "contest")
    return [
        contest._asdict() | row
        for contest, lines in contests.items()
        for row in _standings(lines, -1 if lower_is_better(contest, contests) else 1, yardsticks)
    ]


def _standings(lines: list[Series], sign: int, yardsticks: Collection[str]) -> Iterator[Row]:
    """A ranking that lacks a network comes last, with no place: its mean is not comparable."""
    networks = list(dict.fromkeys(line.network for line in lines))
    means = {
        ranking: {line.network: line.mean for line in own}
        for ranking, own in group_by(lines, "ranking").items()
    }
    complete = [ranking for ranking, own in means.items() if len(own) == len(networks)]
    complete.sort(key=lambda ranking: -sign * sum(means[ranking].values()))
    results = np.array([[means[r][network] for r in complete] for network in networks]) * sign
    compared = dict(zip(complete, _compare(results, complete, yardsticks), strict=True))
    for ranking in [*complete, *(ranking for ranking in means if ranking not in compared)]:
        values = np.array([[value] for value in means[ranking].values()])
        yield {
            **ranking._asdict(),
            "networks": len(values),
            **_interval(values, "mean", "low", "high")[0],
            "yardstick": ranking.centrality in yardsticks,
            **compared.get(ranking, {"verdict": "not compared: results are missing"}),
        }


def _compare(results: Floats, rankings: list[RankingKey], yardsticks: Collection[str]) -> list[Row]:
    """Places and tests for columns that are sorted best first."""
    if not rankings:
        return []
    rows = _interval(significance.places(results), "mean_rank", "rank_low", "rank_high")
    for row in rows:
        if row["rank_low"] is not None:
            row["rank_low"] = max(1.0, row["rank_low"])
            row["rank_high"] = min(len(rows), row["rank_high"])
    if len(rows) == 1:
        return [rows[0] | {"verdict": "nothing to compare with"}]
    if len(results) < (needed := significance.networks_needed(len(rows))):
        return [row | {"verdict": f"too few networks to tell (needs {needed})"} for row in rows]
    overall, p_values, differs = _tests(results)
    for place, row in enumerate(rows):
        verdict = "worse than the best" if differs[place] else "not shown to differ from the best"
        row.update(friedman_p=overall, p_value=p_values[place], differs_from_best=differs[place])
        row["verdict"] = verdict if place else "best"
    plain = [place for place, r in enumerate(rankings) if r.centrality not in yardsticks]
    if len(plain) > 1:
        among = differs if len(plain) == len(rows) else _tests(results[:, plain])[2]
        for place, different in zip(plain, among, strict=True):
            rows[place]["differs_from_best_centrality"] = different
    return rows


def _tests(results: Floats) -> tuple[float, list[float], list[bool]]:
    overall, p_values = significance.friedman(results), significance.against(results, 0).tolist()
    return overall, p_values, [max(overall, p) <= significance.LEVEL for p in p_values]


def _interval(samples: Floats, *names: str) -> list[Row]:
    columns = np.column_stack(significance.mean_interval(samples)).tolist()
    return [
        {name: None if np.isnan(x) else x for name, x in zip(names, column, strict=True)}
        for column in columns
    ]
