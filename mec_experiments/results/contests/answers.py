"""The answer with which the terminal, the report, a notebook and MLflow all start."""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow.compute as pc

from mec_experiments.errors import counted
from mec_experiments.evaluation.standings import wins_between
from mec_experiments.results.contests.leaderboard import Grid, grids_of
from mec_experiments.results.contests.series import Contest, RankingKey, ranking_of, stored_series
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.contests.wording import Glossary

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
    """Where each plug-in came, and how it fares against the baselines that the sweep has."""
    stored, plugins = verdicts.stored, verdicts.stored.plugins
    if not plugins:
        return
    series = stored_series(stored, pc.field("centrality").isin([*plugins, *BASELINES]))
    grids = grids_of(series, stored.networks, stored.about)
    records = {
        (ranking, grid.contest): "; ".join(_records(grid, ranking))
        for grid in grids
        for ranking in grid.rankings
        if ranking.centrality in plugins
    }
    for contest, rows in verdicts.contests.items():
        for row in rows:
            if row["centrality"] in plugins and len(rows) > 1:
                ranking, text = ranking_of(row), f"{verdicts.placing(contest, row)}."
                if record := records.get((ranking, contest)):
                    text += f" Counting families, {record}."
                yield verdicts.name(ranking), contest, text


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
