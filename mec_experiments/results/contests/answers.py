"""The answer with which the terminal, the report, a notebook and MLflow all start."""

from collections.abc import Iterator
from typing import NamedTuple

from mec_experiments.errors import counted
from mec_experiments.evaluation.standings import wins_between
from mec_experiments.results.contests.leaderboard import Grid, grids_of
from mec_experiments.results.contests.series import Contest, RankingKey, ranking_of, series_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.contests.wording import Glossary
from mec_experiments.results.tables import Stored

BASELINES = {"degree": "degree", "pagerank": "PageRank"}


class Line(NamedTuple):
    """What is said of a contest, and the definitions of the terms that first stand in it."""

    contest: Contest
    title: str
    text: str
    definitions: list[str]


class Answer(NamedTuple):
    """`parts` has lines by heading: who leads, and then where each of the user's rankings came."""

    overall: str
    definitions: list[str]
    parts: dict[str, list[Line]]


LEADERS = "Who leads among the centralities"


def answer_of(verdicts: Verdicts, glossary: Glossary) -> Answer | None:
    """There is none unless some centrality is ranked in a contest."""

    def line(contest: Contest, text: str) -> Line:
        title = verdicts.title(contest)
        definitions = glossary.new_in(f"{title} {text}", verdicts.metric(contest))
        return Line(contest, title, text, definitions)

    contests = [contest for contest, field in verdicts.fields.items() if field]
    if not contests:
        return None
    overall = _overall(verdicts, contests)
    definitions = glossary.new_in(overall)
    parts: dict[str, list[Line]] = {LEADERS: []}
    for contest in contests:
        aside = "" if verdicts.metric(contest).headline else " This is no main question."
        parts[LEADERS].append(line(contest, verdicts.answer(contest) + aside))
    for name, contest, text in _placings(verdicts):
        parts.setdefault(f"Where {name} came", []).append(line(contest, text))
    return Answer(overall, definitions, parts)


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


def _placings(verdicts: Verdicts) -> Iterator[tuple[str, Contest, str]]:
    plugins, records = verdicts.stored.plugins, _records(verdicts.stored)
    for contest, rows in verdicts.contests.items():
        for row in rows:
            if row["centrality"] in plugins and len(rows) > 1:
                ranking, text = ranking_of(row), f"{verdicts.placing(contest, row)}."
                if record := records.get((ranking, contest)):
                    text += f" Counting families, {'; '.join(map(str, record))}."
                yield verdicts.name(ranking), contest, text


class Record(NamedTuple):
    """In how many families a ranking beats a rival, is beaten by it, or ties with it."""

    rival: str
    won: int
    lost: int
    tied: int

    def __str__(self) -> str:
        return f"against {self.rival} it wins {self.won}, loses {self.lost} and ties {self.tied}"


def _records(stored: Stored) -> dict[tuple[RankingKey, Contest], list[Record]]:
    """How each plug-in fares in each contest against the baselines that the sweep has."""
    plugins = stored.plugins
    if not plugins:
        return {}
    curves = stored.table("curves", [("centrality", "in", [*plugins, *BASELINES])])
    grids = grids_of(series_of(curves, stored.about), stored.rows("networks"), stored.about)
    return {
        (ranking, grid.contest): [
            _record(grid, ranking, rival)
            for rival in grid.rankings
            if rival.centrality in BASELINES and rival != ranking
        ]
        for grid in grids
        for ranking in grid.rankings
        if ranking.centrality in plugins
    }


def _record(grid: Grid, ranking: RankingKey, rival: RankingKey) -> Record:
    rows = [row for row, lines in enumerate(grid.lines.values()) if {ranking, rival} <= {*lines}]
    if not rows:
        return Record(BASELINES[rival.centrality], 0, 0, 0)
    results = grid.results[rows][:, [grid.rankings.index(ranking), grid.rankings.index(rival)]]
    families = [grid.families[row] for row in rows]
    wins = wins_between(-results if grid.metric.lower_is_better else results, families)
    won, lost = int(wins[0, 1]), int(wins[1, 0])
    return Record(BASELINES[rival.centrality], won, lost, len(set(families)) - won - lost)
