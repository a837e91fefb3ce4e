"""Results network by network, as papers tabulate them, and how alike the centralities are."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.evaluation.standings import standings
from mec_experiments.methods import Floats
from mec_experiments.results.contests.agreement import Agreement
from mec_experiments.results.contests.leaderboard import Grid, families_of
from mec_experiments.results.contests.series import RankingKey, Series, group_by
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.costs import Costs

TRAINING_TIME = "CPU seconds to train the model that scored each network"
TIME = (
    "CPU seconds, with flow and modules. A worker's first network also pays for loading the code, "
    "which the median of three repeats or more leaves out"
)
Values = dict[str, dict[RankingKey, float]]  # by network


class ByNetwork(NamedTuple):
    """A row of `values` per network and a column per centrality, with NaN for what is missing.

    `key` tells the table from the others. `standings` has each column's row of a leaderboard.
    """

    key: tuple[str | None, ...]
    title: str
    lower_is_better: bool
    form: str
    networks: list[str]
    rankings: list[RankingKey]
    values: Floats
    standings: list[dict[str, Any]]


class Correlations(NamedTuple):
    """The mean over networks of Kendall's τ-b between each two centralities."""

    names: list[str]
    values: Floats


def tables_by_network(
    series: list[Series], grids: list[Grid], verdicts: Verdicts, costs: Costs
) -> Iterator[ByNetwork]:
    """One for each contest, one for each single measure of a ranking, and one for the time."""
    stored, centralities = verdicts.stored, _centralities(verdicts, series)
    for grid in grids:
        if rankings := [ranking for ranking in centralities if ranking in grid.rankings]:
            contest, board = grid.contest, verdicts.by_ranking()
            yield ByNetwork(
                key=contest.name_parts,
                title=verdicts.title(contest),
                lower_is_better=grid.metric.lower_is_better,
                form=".3f",
                networks=[*grid.lines],
                rankings=rankings,
                values=grid.results[:, [*map(grid.rankings.index, rankings)]],
                standings=[_among_centralities(board[each][contest]) for each in rankings],
            )

    def tested(key: Any, title: str, lower: bool, form: str, values: Values) -> Iterator[ByNetwork]:
        """The table of a measure that is in no leaderboard, and so gets its test here."""
        rankings = [each for each in centralities if any(each in row for row in values.values())]
        if rankings:
            table = np.array([[row.get(r, np.nan) for r in rankings] for row in values.values()])
            family = families_of(stored.networks)
            rows = standings(table, [family[name] for name in values], lower)
            in_order = [rows[column] for column in range(len(rankings))]
            yield ByNetwork(key, title, lower, form, [*values], rankings, table, in_order)

    measures = (line for line in series if not (line.contest.process or line.fractions))
    for contest, lines in group_by(measures, "contest").items():
        values = {
            network: {line.ranking: line.mean for line in own}
            for network, own in group_by(lines, "network").items()
        }
        key, lower = (contest.metric, contest.special_case), lines[0].metric.lower_is_better
        yield from tested(key, str(contest), lower, ".4f", values)
    seconds = costs.by_network(stored.nearest_to_truth)
    yield from tested(("time",), TIME, True, ".3g", seconds)
    seconds = costs.by_network(stored.nearest_to_truth, "training")
    yield from tested(("training_time",), TRAINING_TIME, True, ".3g", seconds)


def correlations_of(
    agreement: Agreement, series: list[Series], verdicts: Verdicts
) -> Correlations | None:
    """In the scenario that is nearest to the truth. There are none without two centralities."""
    centralities = _centralities(verdicts, series)
    places = agreement.places_of(centralities)
    values = agreement.overall[np.ix_(places, places)]
    values = np.fmax(values, values.T)  # a table may have each pair in one order only
    if np.isnan(values).all():
        return None
    np.fill_diagonal(values, 1.0)
    return Correlations([*map(verdicts.name, centralities)], values)


def _centralities(verdicts: Verdicts, series: list[Series]) -> list[RankingKey]:
    """In the leaderboard's order, if there is one."""
    if verdicts.contests:
        return verdicts.centralities
    rankings = dict.fromkeys(line.ranking for line in series if not line.metric.per_partition)
    yardsticks = verdicts.stored.yardsticks
    return [ranking for ranking in rankings if ranking.centrality not in yardsticks]


def _among_centralities(row: dict[str, Any]) -> dict[str, Any]:
    return {
        "mean": row["mean"],
        "mean_rank": row["centrality_rank"],
        "differs_from_best": row["differs_from_best_centrality"],
    }
