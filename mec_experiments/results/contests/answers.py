"""The answer with which the terminal, the report, a notebook and MLflow all start."""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow.compute as pc

from mec_experiments.errors import counted
from mec_experiments.evaluation.standings import wins_between
from mec_experiments.results.contests.leaderboard import FLOOR, Grid, grids_of, sampling_notes
from mec_experiments.results.contests.series import Contest, RankingKey, ranking_of, stored_series
from mec_experiments.results.contests.verdicts import Row, Verdicts

BASELINES = {"degree": "degree", "pagerank": "PageRank"}
MOST_NAMED = 3
UNTESTED = "not tested"


class Question(NamedTuple):
    """One contest among the centralities.

    `level` names those that are not shown to differ from the `leaders`, and `in_short` counts them
    if they are many. `own` says where each of the user's rankings came.
    """

    contest: Contest
    title: str
    is_main: bool
    leaders: list[str]
    level: list[str]
    in_short: str
    own: dict[str, str]
    needs_samples: bool

    @property
    def has_many_level(self) -> bool:
        return len(self.level) > MOST_NAMED

    @property
    def in_words(self) -> str:
        leads = "leads" if len(self.leaders) == 1 else "share the lead"
        places = "".join(f" {name}: {place}." for name, place in self.own.items())
        level = "" if self.in_short == UNTESTED else f" Level: {self.in_short}."
        return f"{', '.join(self.leaders)} {leads}.{level}{places}"


class Answer(NamedTuple):
    """The main questions come first."""

    overall: str
    questions: list[Question]


def answer_of(verdicts: Verdicts) -> Answer | None:
    """There is none unless some centrality is ranked in a contest."""
    fields = verdicts.main(verdicts.fields) | verdicts.fields
    contests = [contest for contest, field in fields.items() if field]
    if not contests:
        return None
    questions = [_question(verdicts, contest) for contest in contests]
    return Answer(_overall(verdicts, contests), questions)


def _question(verdicts: Verdicts, contest: Contest) -> Question:
    field = verdicts.fields[contest]
    leaders = [ranking_of(row) for row in field if verdicts.place(contest, row) == 1]
    others = field[len(leaders) :]
    level = [ranking_of(row) for row in others if row["differs_from_best_centrality"] is False]
    names = [*map(verdicts.name, level)]
    if contest not in verdicts.tested:
        in_short = UNTESTED
    elif len(level) <= MOST_NAMED:
        in_short = ", ".join(names) or "none"
    else:
        in_short = f"{len(level):,} of the {len(others):,} others"
        in_short += ", random among them" if FLOOR in level else ""
    own = {
        verdicts.name(ranking_of(row)): placing(verdicts, contest, row)
        for row in verdicts.contests[contest]
        if row["centrality"] in verdicts.stored.plugins
    }
    title, is_main = verdicts.title(contest), verdicts.metric(contest).headline
    leading, is_noisy = [*map(verdicts.name, leaders)], sampling_notes(verdicts.contests[contest])
    return Question(contest, title, is_main, leading, names, in_short, own, bool(is_noisy))


def placing(verdicts: Verdicts, contest: Contest, row: Row) -> str:
    """Where one centrality came, and the test's verdict if there is one."""
    if not row["centrality_rank"]:
        return "not compared, since results are missing"
    place, differs = verdicts.place(contest, row), row["differs_from_best_centrality"]
    text = f"place {place} of {len(verdicts.fields[contest])}"
    if place == 1 or differs is None:
        return text
    return f"{text}, {'worse than' if differs else 'level with'} the leader"


def _overall(verdicts: Verdicts, contests: list[Contest]) -> str:
    names, count = [*map(verdicts.name, verdicts.leaders)], len(verdicts.centralities)
    if count == 1:
        return f"{names[0]} is the only centrality, so there is nothing to compare it with."
    main = [contest for contest in contests if verdicts.metric(contest).headline] or contests
    networks = max(verdicts.fields[contest][0]["networks"] for contest in contests)
    leads = f"{names[0]} has" if len(names) == 1 else f"{', '.join(names)} share"
    text = (
        f"Of {count} centralities, {leads} the best mean rank over "
        f"{counted(len(main), 'main question')} and {counted(networks, 'network')}."
    )
    if verdicts.tested:
        return f"{text} That is a summary: each question has its own test."
    unranked = verdicts.fields[contests[0]][0]["verdict"]
    return f"{text} That may be chance: there are {unranked}." if "few" in unranked else text


def own_results(verdicts: Verdicts) -> dict[str, dict[str, str]]:
    """By plug-in and question: where it came, and how it fares against the sweep's baselines."""
    stored, plugins = verdicts.stored, verdicts.stored.plugins
    if not plugins:
        return {}
    series = stored_series(stored, pc.field("centrality").isin([*plugins, *BASELINES]))
    grids = grids_of(series, stored.networks, stored.about)
    records = {
        (ranking, grid.contest): "; ".join(_records(grid, ranking))
        for grid in grids
        for ranking in grid.rankings
        if ranking.centrality in plugins
    }
    found: dict[str, dict[str, str]] = {}
    for contest, rows in verdicts.contests.items():
        for row in rows:
            if row["centrality"] in plugins and len(rows) > 1:
                ranking, text = ranking_of(row), f"{placing(verdicts, contest, row)}."
                if (gap := row["gap_closed"]) is not None:
                    text += f" It closes {100 * gap:.0f} % of the gap from random to tailored."
                if record := records.get((ranking, contest)):
                    text += f" Counting families, {record}."
                found.setdefault(verdicts.name(ranking), {})[verdicts.title(contest)] = text
    return found


def _records(grid: Grid, ranking: RankingKey) -> Iterator[str]:
    """In how many families a ranking beats each baseline, is beaten by it, or ties with it."""
    for column, rival in enumerate(grid.rankings):
        if rival.centrality not in BASELINES or rival == ranking:
            continue
        networks = enumerate(grid.lines.values())
        rows = [row for row, lines in networks if ranking in lines and rival in lines]
        families = [grid.families[row] for row in rows]
        won = lost = 0
        if rows:
            merits = grid.merits[rows][:, [grid.rankings.index(ranking), column]]
            (_, won), (lost, _) = wins_between(merits, families).tolist()
        tied = len(set(families)) - won - lost
        yield f"against {BASELINES[rival.centrality]} it wins {won}, loses {lost} and ties {tied}"
