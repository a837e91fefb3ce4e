"""The tables for a paper. A function that is marked `@print_table` is all that a new one needs."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import isnan
from statistics import fmean
from typing import Any

import numpy as np

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.results.contests.by_network import ByNetwork, tables_by_network
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.contests.tuned import tuning_table
from mec_experiments.results.presentation.markup import file_name
from mec_experiments.results.presentation.table import BEST, CLOSE, Cell, Column, Table
from mec_experiments.results.presentation.writer import files_of

NamedTables = Iterator[tuple[str, Table]]
Maker = Callable[[Findings], NamedTables]
_MAKERS: list[Maker] = []


def print_table(make: Maker) -> Maker:
    """Mark a function that yields tables with their names, or none if the results call for none."""
    _MAKERS.append(make)
    return make


def table_files(findings: Findings) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for make in _MAKERS:
        for name, table in make(findings):
            files |= files_of(name, table)
    return files


@print_table
def overview(findings: Findings) -> NamedTables:
    """A row per network: its size, and each partition's shape as a mean over repeats."""
    networks = findings.stored.networks
    forms = {"network": "", "directed": "", "nodes": ",", "links": ","}
    forms |= {"mean_degree": ".1f", "epidemic_threshold": ".3f"}
    columns = [
        (_column(name, form), [row[name] for row in networks]) for name, form in forms.items()
    ]
    groups: dict[tuple[str, ...], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for row in findings.stored.rows("partitions"):
        scenario = [] if row["scenario"] == COMPLETE else [row["scenario"]]
        groups[row["flow"], row["detector"], *scenario][row["network"]].append(row)
    for partition, by_network in groups.items():
        partitions = [by_network[network["network"]] for network in networks]
        for name, form in {"modules": ",.0f", "effective_modules": ",.0f", "mixing": ".3f"}.items():
            means = [fmean(row[name] for row in rows) if rows else None for rows in partitions]
            columns.append((_column(name, form, *partition), means))
    yield "overview", _of_columns(columns)


@print_table
def tuning(findings: Findings) -> NamedTables:
    if (table := tuning_table(findings.verdicts)).rows:
        yield "tuning", table


@print_table
def leaderboard(findings: Findings) -> NamedTables:
    """A row per contest and ranking."""
    verdicts = findings.verdicts
    board = [
        row
        | {"better": "lower" if verdicts.metric(contest).lower_is_better else "higher"}
        | {"only_an_order": row["centrality"] in verdicts.orders}
        for contest, rows in verdicts.contests.items()
        for row in rows
    ]
    names = "metric", "better", "process", "setting", "centrality", "flow", "detector"
    forms = dict.fromkeys(names, "")
    forms |= {"families": ",", "mean": ".3f", "mean_rank": ".2f", "p_value": ".2g", "verdict": ""}
    if any(row["gap_closed"] for row in board):
        forms["gap_closed"] = ".2f"
    if verdicts.orders:
        forms["only_an_order"] = ""
    if any(row["scenario"] != COMPLETE for row in board):
        forms = {"scenario": ""} | forms
    if board:
        yield "leaderboard", _of_rows(forms, board)


@print_table
def standings(findings: Findings) -> NamedTables:
    """A row per ranking: its gap or mean, and its mean rank among the centralities."""
    verdicts = findings.verdicts
    rankings = verdicts.by_ranking()
    columns: list[tuple[Column, list[Any]]] = [(Column("ranking"), [*map(verdicts.name, rankings)])]
    for contest in verdicts.tested:
        rows = [by_contest.get(contest, {}) for by_contest in rankings.values()]
        group = [part for part in contest.name_parts if part]
        has_gaps = verdicts.fields[contest][0]["gap_closed"] is not None
        name, form = ("gap_closed", ".2f") if has_gaps else ("mean", ".3f")
        columns.append((_column(name, form, *group), [row.get(name) for row in rows]))
        ranks = [row.get("centrality_rank") for row in rows]
        columns.append((_column("rank", ".1f", *group), ranks))
    if verdicts.tested:
        yield "standings", _of_columns(columns)


@print_table
def losses(findings: Findings) -> NamedTables:
    """A row per contest, case of a scenario and ranking."""
    rows = [
        each.contest._asdict()
        | ranking._asdict()
        | {"scenario": case, "share": each.cases[case]}
        | {"loss": loss.mean, "low": loss.low, "high": loss.high, "networks": loss.networks}
        for each in findings.losses
        for ranking, by_case in each.by_ranking.items()
        for case, loss in by_case.items()
    ]
    names = "metric", "process", "setting", "scenario", "centrality", "flow", "detector"
    forms = dict.fromkeys(names, "") | {"share": "g", "loss": ".3f", "low": ".3f", "high": ".3f"}
    if rows:
        yield "losses", _of_rows(forms | {"networks": "d"}, rows)


@print_table
def toy_scores(findings: Findings) -> NamedTables:
    """A row per node of the paper's example network, and a column per ranking."""
    for network, by_ranking in findings.toy_scores.items():
        nodes = list(dict.fromkeys(row["node"] for rows in by_ranking.values() for row in rows))
        columns = [(Column("node"), nodes)]
        for ranking, rows in by_ranking.items():
            scores = {row["node"]: row["score"] for row in rows}
            group = filter(None, (ranking.flow, ranking.detector))
            column = _column(ranking.centrality, ".3f", *group)
            columns.append((column, [scores[node] for node in nodes]))
        yield file_name(network), _of_columns(columns)


@print_table
def by_network(findings: Findings) -> NamedTables:
    verdicts = findings.verdicts
    for each in tables_by_network(findings.series, findings.grids, verdicts, findings.costs):
        yield file_name("by_network", *each.key), by_network_table(each, verdicts.name)


@print_table
def correlations(findings: Findings) -> NamedTables:
    if findings.correlations:
        names, values = findings.correlations
        columns = [Column("centrality"), *(Column(name, ".2f") for name in names)]
        rows = [(name, *taus) for name, taus in zip(names, values.tolist(), strict=True)]
        caption = "Kendall's τ-b between the scores of two centralities, "
        yield "correlations", Table(columns, rows, caption=f"{caption}as a mean over the networks.")


def by_network_table(results: ByNetwork, name: Callable[[RankingKey], str]) -> Table:
    """A row per network and a column per centrality, and below them the means and the test."""
    best, form = min if results.lower_is_better else max, results.form
    columns = [Column("network"), *(Column(name(ranking), form) for ranking in results.rankings)]
    rows = [
        (network, *_with_best_marked(values, form, best))
        for network, values in zip(results.networks, results.values.tolist(), strict=True)
    ]
    caption = f"{results.title}. {'Lower' if results.lower_is_better else 'Higher'} is better, "
    caption += "and the best of each row is bold."
    if len(rows) == 1:
        return Table(columns, rows, caption=caption)
    # A mean over only some of the networks cannot be compared with the others.
    means = [row["mean"] if row.get("mean_rank") else np.nan for row in results.standings]
    ranks = [row.get("mean_rank") or np.nan for row in results.standings]
    are_close = [row.get("differs_from_best") is False for row in results.standings]
    rank_cells = [
        cell._replace(marks=[*cell.marks, CLOSE]) if is_close else cell
        for cell, is_close in zip(_with_best_marked(ranks, ".1f", min), are_close, strict=True)
    ]
    summary = [
        ("mean over families", *_with_best_marked(means, form, best)),
        ("mean rank", *rank_cells),
    ]
    if any(are_close):
        caption += " A dagger marks those that the test does not tell from the best mean rank."
    else:
        caption += " The differences are not tested."
    return Table(columns, rows, caption=caption, summary=summary)


def _with_best_marked(values: list[float], form: str, best: Callable[..., float]) -> list[Cell]:
    """All that are printed like the best count as the best."""
    texts = ["" if isnan(value) else format(value, form) for value in values]
    top = format(best((value for value in values if not isnan(value)), default=np.nan), form)
    return [
        Cell(value, text, [BEST] if text == top else [])
        for value, text in zip(values, texts, strict=True)
    ]


def _column(name: str, form: str, *group: str) -> Column:
    """In print its names have spaces for underscores. In Parquet they are joined by dots."""
    heading, *lines = (each.replace("_", " ") for each in (name, *group))
    return Column(heading, form, tuple(lines), key=".".join((name, *group)))


def _of_rows(forms: dict[str, str], rows: list[dict[str, Any]]) -> Table:
    columns = [_column(name, form) for name, form in forms.items()]
    return Table(columns, [[row.get(name) for name in forms] for row in rows])


def _of_columns(columns: list[tuple[Column, list[Any]]]) -> Table:
    rows = zip(*(values for _, values in columns), strict=True)
    return Table([column for column, _ in columns], list(rows))
