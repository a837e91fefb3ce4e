"""What a tuned ranking achieved, beside what each fixed value would have."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.evaluation.standings import mean_over_families
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import Contest, RankingKey, contest_of, ranking_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation.table import Column, Table
from mec_experiments.results.tables import Stored

Row = dict[str, Any]


class Tried(NamedTuple):
    """A value such as `alpha=0.5`, its mean over all families, and how many were scored with it."""

    name: str
    mean: float
    chosen_for: int


class Tuned(NamedTuple):
    """The `mean` over families with each one's chosen value."""

    mean: float
    tried: list[Tried]


def tuned_results(stored: Stored) -> dict[RankingKey, dict[Contest, Tuned]]:
    """A value that failed on some network has no mean that could be compared, and is left out."""
    families = families_of(stored.networks)
    groups: dict[Any, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in stored.rows("tuning"):
        groups[ranking_of(row), contest_of(row)][row["tried"]].append(row)
    found: dict[RankingKey, dict[Contest, Tuned]] = defaultdict(dict)
    for (ranking, contest), by_value in groups.items():
        networks = max(map(len, by_value.values()))
        tried = [
            _tried(name, rows, families) for name, rows in by_value.items() if len(rows) == networks
        ]
        chosen = [row for rows in by_value.values() for row in rows if row["chosen"]]
        found[ranking][contest] = Tuned(_mean(chosen, families), tried)
    return dict(found)


def tuning_table(verdicts: Verdicts) -> Table:
    """For each tuned ranking and contest, a row for its result and one for each fixed value."""
    columns = [Column("ranking"), Column("question"), Column("value"), Column("mean", ".3f")]
    rows: list[tuple[Any, ...]] = []
    for ranking, contests in tuned_results(verdicts.stored).items():
        for contest, tuned in contests.items():
            names = verdicts.name(ranking), verdicts.title(contest)
            rows.append((*names, "tuned", tuned.mean, None))
            rows += [(*names, *tried) for tried in tuned.tried]
    caption = "Means over families, with the tuned choices and with each value fixed for all."
    return Table([*columns, Column("chosen for families", ",")], rows, caption=caption)


def _tried(name: str, rows: list[Row], families: dict[str, str]) -> Tried:
    chosen_for = {families[row["network"]] for row in rows if row["chosen"]}
    return Tried(name, _mean(rows, families), len(chosen_for))


def _mean(rows: list[Row], families: dict[str, str]) -> float:
    values = np.array([[row["value"]] for row in rows])
    return float(mean_over_families(values, [families[row["network"]] for row in rows])[0])
