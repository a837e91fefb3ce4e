"""The tables of the report."""

from collections.abc import Iterable
from typing import Any

from mec_experiments.evaluation.process import Metric
from mec_experiments.results.contests.answers import Answer, placing
from mec_experiments.results.contests.breakdown import Breakdown, Groups
from mec_experiments.results.contests.losses import Loss, Losses
from mec_experiments.results.contests.omissions import LeftOut
from mec_experiments.results.contests.series import Contest, RankingKey, ranking_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation.table import BEST, CLOSE, Cell, Column, Table
from mec_experiments.results.report.glossary import Glossary

Row = dict[str, Any]
RANKING_COLUMN = Column("ranking")
VERDICT_COLUMN = Column("verdict")  # it follows the name, so that a narrow screen shows it


def overview(verdicts: Verdicts, answer: Answer, glossary: Glossary) -> Table:
    """The opening picture: a row per centrality, and a column per question of the answer."""
    columns = [Column("")]
    for number, question in enumerate(answer.questions, 1):
        columns.append(Column(f"{number}. {question.title.partition(' (')[0]}", "d"))
    rows, by_ranking = [], verdicts.by_ranking()
    for ranking in verdicts.centralities:
        name = _name(verdicts, ranking)
        link = {"href": f"#{glossary.ranking_id(ranking.centrality)}", "class": "term"}
        contests = (question.contest for question in answer.questions)
        places = [_place(verdicts, each, by_ranking[ranking].get(each)) for each in contests]
        rows.append([name._replace(link=link, tag="yours" if name.marks else ""), *places])
    return Table(columns, rows)


def _place(verdicts: Verdicts, contest: Contest, row: Row | None) -> Cell:
    if row is None or not row["centrality_rank"]:
        return Cell(None, "?", hint="results are missing")
    place = verdicts.place(contest, row)
    cell = Cell(place, hint=f"{verdicts.title(contest)}: {placing(verdicts, contest, row)}")
    if place == 1:
        return cell._replace(marks=["leader"])
    if row["differs_from_best_centrality"]:
        return cell
    return cell._replace(shade=0.9 - 0.7 * place / len(verdicts.fields[contest]))


def leaderboard(verdicts: Verdicts) -> Table:
    """A row per ranking and a column per contest."""
    columns = [RANKING_COLUMN]
    for contest in verdicts.contests:
        question, _, details = verdicts.title(contest).partition(" (")
        heading = _with_arrow(question, verdicts.metric(contest))
        columns.append(Column(heading, ".3f", note=details.removesuffix(")")))
    rows = []
    for ranking, by_contest in verdicts.by_ranking().items():
        results = [
            _standing(verdicts, by_contest[contest], best) if contest in by_contest else None
            for contest, (best, *_) in verdicts.contests.items()
        ]
        rows.append([_full_name(verdicts, ranking), *results])
    return Table(columns, rows)


def _standing(verdicts: Verdicts, row: Row, best: Row) -> Cell:
    is_ranked, marks = row["mean_rank"] is not None, []
    if is_ranked and row["mean_rank"] - best["mean_rank"] < 1e-9:
        marks.append(BEST)
    elif row["differs_from_best"] is False:
        marks.append(CLOSE)
    if verdicts.stored.yardsticks and row["differs_from_best_centrality"] is False:
        marks.append("leads")
    text = _printed(row["mean"], ".3f") + ("" if is_ranked else "?")
    return Cell(row["mean"], text, marks, notes=[_percent(row["gap_closed"])], hint=row["verdict"])


def means(verdicts: Verdicts) -> Table:
    """The leaderboard for a notebook, which has no style sheet."""
    columns = [RANKING_COLUMN]
    for contest in verdicts.contests:
        columns.append(
            Column(_with_arrow(verdicts.title(contest), verdicts.metric(contest)), ".3f")
        )
    rows = []
    for ranking, by_contest in verdicts.by_ranking().items():
        name = verdicts.name(ranking)
        if ranking.centrality in verdicts.stored.yardsticks:
            name += " (yardstick)"
        ranked = {contest: row["mean"] for contest, row in by_contest.items() if row["mean_rank"]}
        rows.append([name, *map(ranked.get, verdicts.contests)])
    return Table(columns, rows)


def intervals(verdicts: Verdicts, contest: Contest) -> Table:
    """One contest's intervals and test, with the yardsticks."""
    columns = [RANKING_COLUMN, VERDICT_COLUMN, Column("mean", ".3f"), Column("mean rank", ".1f")]
    columns += [Column("gap closed", ".2f")] if verdicts.has_gaps else []
    columns += [Column("networks", "d"), Column("families", "d"), Column("p", ".2g")]
    if verdicts.stored.yardsticks:
        columns.append(Column("p", ".2g", note="without the yardsticks"))
    rows = []
    for place, row in enumerate(verdicts.contests[contest]):
        estimates = [
            Cell(row["mean"], notes=[_interval(row["low"], row["high"], ".3f")]),
            Cell(row["mean_rank"], notes=[_interval(row["rank_low"], row["rank_high"], ".1f")]),
        ]
        if verdicts.has_gaps:
            interval = _interval(row["gap_low"], row["gap_high"], ".2f")
            estimates.append(Cell(row["gap_closed"], notes=[interval]))
        p_values = [row["p_value"] if place else None]
        p_values += [row["p_value_centrality"]] if verdicts.stored.yardsticks else []
        verdict = row["verdict"]
        if row["differs_from_best"] and row["differs_from_best_centrality"] is False:
            verdict += ", and not shown to differ from the best that is no yardstick"
        name = _full_name(verdicts, ranking_of(row))
        rows.append([name, verdict, *estimates, row["networks"], row["families"], *p_values])
    return Table(columns, rows)


def among_centralities(verdicts: Verdicts, contest: Contest) -> Table:
    """One contest's test, without the yardsticks."""
    columns = [Column("centrality"), VERDICT_COLUMN, Column("mean", ".3f")]
    rows = []
    for place, row in enumerate(verdicts.fields[contest]):
        verdict = "worse" if row["differs_from_best_centrality"] else "not shown to differ"
        verdict, p = (verdict, row["p_value_centrality"]) if place else ("leads", None)
        name = _name(verdicts, ranking_of(row))
        rows.append([name, verdict, row["mean"], row["centrality_rank"], p])
    return Table([*columns, Column("mean rank", ".2f"), Column("p", ".2g")], rows)


def by_kind(verdicts: Verdicts, breakdown: Breakdown, groupings: dict[str, Groups]) -> Table:
    """Mean ranks within each group of networks. The shade fades quickly below the first places."""
    columns, groups = [Column("")], []
    for kind, networks in groupings.items():
        for label, group in breakdown.by(networks).items():
            families = "1 family" if group.families == 1 else f"{group.families} families"
            columns.append(Column(label, ".1f", (kind,), families))
            groups.append(group)
    rows = []
    if breakdown.rivals:
        aware, unaware = (verdicts.name(breakdown.rankings[place]) for place in breakdown.rivals)
        note = (
            f"Families won and lost by the best that does, {aware}, against the best that does "
            f"not, {unaware}"
        )
        duels = (group.duel for group in groups if group.duel)
        scores = [Cell(None, f"{won}–{lost}", ["duel"]) for won, lost in duels]
        rows.append([Cell("Does knowing the modules help?", marks=["duel"], notes=[note]), *scores])
    for place, ranking in enumerate(breakdown.rankings):
        row = [_name(verdicts, ranking)]
        for group in groups:
            shade = (1 - (group.ranks[place] - 1) / len(breakdown.rankings)) ** 3
            row.append(Cell(group.ranks[place], notes=[_percent(group.gaps[place])], shade=shade))
        rows.append(row)
    return Table(columns, rows)


def duels(verdicts: Verdicts, breakdown: Breakdown) -> Table:
    """In how many families each centrality beats each other one."""
    wins, ahead = breakdown.wins.tolist(), breakdown.ahead
    names = [*map(verdicts.name, breakdown.rankings)]
    columns = [Column(""), *(Column(str(place + 1), "d") for place in range(len(names)))]
    rows = []
    for own, ranking in enumerate(breakdown.rankings):
        row = [_name(verdicts, ranking)._replace(text=f"{own + 1}. {names[own]}")]
        for other, rival in enumerate(names):
            marks = ["won"] if ahead[own, other] else ["lost"] if ahead[other, own] else []
            hint = f"{wins[own][other]} won, {wins[other][own]} lost against {rival}"
            row.append(Cell(None if own == other else wins[own][other], marks=marks, hint=hint))
        rows.append(row)
    return Table(columns, rows)


def losses(verdicts: Verdicts, found: Losses) -> Table:
    """Each ranking's result on the true network, and its loss in each case of a scenario."""
    heading = _with_arrow(found.metric.label, found.metric)
    columns = [RANKING_COLUMN, Column(heading, ".3f", note=found.contest.scenario)]
    columns += [Column("loss", ".3f", note=case) for case in found.cases]
    rows = []
    for row in verdicts.contests[found.contest]:
        if by_case := found.by_ranking.get(ranking_of(row)):
            cells = [_loss(by_case.get(case), row["networks"]) for case in found.cases]
            rows.append([_full_name(verdicts, ranking_of(row)), row["mean"], *cells])
    return Table(columns, rows)


def _loss(loss: Loss | None, networks: int) -> Cell:
    if loss is None:
        return Cell(None)
    on_some = f"on {loss.networks} of {networks} networks" if loss.networks < networks else ""
    return Cell(loss.mean, notes=[_interval(loss.low, loss.high, ".3f"), on_some])


def left_out(networks: list[LeftOut]) -> Table:
    return Table([Column("network"), Column("left out of"), Column("reason")], networks)


def networks(rows: Iterable[Row], with_links: bool) -> Table:
    """A network's link makes the page's script show its curves."""
    forms = {"nodes": ",", "links": ",", "directed": "", "weighted": "", "mean_degree": ".1f"}
    forms |= {"family": "", "domain": ""}
    columns = [Column(name.replace("_", " "), form) for name, form in forms.items()]
    cells = []
    for number, row in enumerate(rows):
        link = {"href": "#curves", "data-network": number} if with_links else None
        cells.append([Cell(row["network"], link=link), *(row[name] for name in forms)])
    return Table([Column("network"), *columns], cells)


def _name(verdicts: Verdicts, ranking: RankingKey) -> Cell:
    is_own = ranking.centrality in verdicts.stored.plugins
    return Cell(verdicts.name(ranking), marks=["own"] if is_own else [])


def _full_name(verdicts: Verdicts, ranking: RankingKey) -> Cell:
    """The centrality, with its flow and detector in small type even if the sweep has only one."""
    note = ", ".join(filter(None, (ranking.flow, ranking.detector)))
    return _name(verdicts, ranking)._replace(
        text=ranking.centrality,
        tag="yardstick" if ranking.centrality in verdicts.stored.yardsticks else "",
        notes=[
            note,
            "sampled" if ranking.centrality in verdicts.sampled else "",
            "only an order" if ranking.centrality in verdicts.orders else "",
        ],
    )


def _with_arrow(heading: str, metric: Metric) -> str:
    return f"{heading} {'↓' if metric.lower_is_better else '↑'}"


def _printed(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.0f} %"


def _interval(low: float | None, high: float | None, form: str) -> str:
    """The z drops the sign before 0.000."""
    return "" if low is None else f"{low:z{form}} to {high:z{form}}"
