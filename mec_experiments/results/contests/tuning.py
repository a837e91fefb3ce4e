"""What each value of a tuned ranking achieved, and which values were chosen."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.evaluation.standings import mean_over_families
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import Contest, RankingKey, contest_of, ranking_of
from mec_experiments.results.tables import Stored


class Tried(NamedTuple):
    """A value such as `alpha=0.5`, its mean over all families, and how many were scored with it."""

    name: str
    mean: float
    chosen_for: int


Tuning = dict[RankingKey, dict[Contest, list[Tried]]]


def tuning_of(stored: Stored) -> Tuning:
    """A value that failed on some network has no mean that could be compared, and is left out."""
    families = families_of(stored.rows("networks"))
    groups: dict[Any, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for row in stored.rows("tuning"):
        groups[ranking_of(row), contest_of(row)][row["tried"]].append(row)
    found: Tuning = defaultdict(dict)
    for (ranking, contest), by_value in groups.items():
        networks = max(map(len, by_value.values()))
        found[ranking][contest] = [
            _tried(name, rows, families) for name, rows in by_value.items() if len(rows) == networks
        ]
    return dict(found)


def _tried(name: str, rows: list[dict[str, Any]], families: dict[str, str]) -> Tried:
    values = np.array([[row["value"]] for row in rows])
    (mean,) = mean_over_families(values, [families[row["network"]] for row in rows])
    return Tried(name, float(mean), len({families[r["network"]] for r in rows if r["chosen"]}))
