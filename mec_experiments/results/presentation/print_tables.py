"""The leaderboard and the paper's two tables, as Parquet, Markdown and LaTeX."""

from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.results.contests.losses import Losses
from mec_experiments.results.contests.series import scored_by
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation.markup import as_latex, as_markdown
from mec_experiments.results.tables import Stored
from mec_experiments.storage.atomic import atomic


class Column(NamedTuple):
    """A heading's lines, the format of the cells in print, and the values."""

    heading: tuple[str, ...]
    form: str
    values: list[Any]


def overview(stored: Stored) -> list[Column]:
    """A row per network: its size, and each partition's shape as a mean over repeats."""
    networks = stored.rows("networks")
    forms = {"network": "", "directed": "", "nodes": ",", "links": ","}
    forms |= {"mean_degree": ".1f", "epidemic_threshold": ".3f"}
    columns = [
        Column((name,), form, [row[name] for row in networks]) for name, form in forms.items()
    ]
    groups: dict[tuple[str, ...], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for row in stored.rows("partitions"):
        scenario = [] if row["scenario"] == COMPLETE else [row["scenario"]]
        groups[row["flow"], row["detector"], *scenario][row["network"]].append(row)
    for partition, by_network in groups.items():
        partitions = [by_network[network["network"]] for network in networks]
        for name, form in {"modules": ",.0f", "effective_modules": ",.0f", "mixing": ".3f"}.items():
            means = [fmean(row[name] for row in rows) if rows else None for rows in partitions]
            columns.append(Column((name, *partition), form, means))
    return columns


def leaderboard_table(verdicts: Verdicts) -> list[Column]:
    """A row per contest and ranking."""
    board = [
        row | {"better": "lower" if verdicts.metric(contest).lower_is_better else "higher"}
        for contest, rows in verdicts.contests.items()
        for row in rows
    ]
    forms = dict.fromkeys(
        ("metric", "better", "process", "setting", "centrality", "flow", "detector"), ""
    )
    forms |= {"families": ",", "mean": ".3f", "mean_rank": ".2f", "p_value": ".2g", "verdict": ""}
    if any(row["gap_closed"] for row in board):
        forms["gap_closed"] = ".2f"
    if any(row["scenario"] != COMPLETE for row in board):
        forms = {"scenario": ""} | forms
    return [Column((name,), form, [row.get(name) for row in board]) for name, form in forms.items()]


def standings_table(verdicts: Verdicts) -> list[Column]:
    """A row per ranking: its gap or mean, and its mean rank among the centralities."""
    rankings = verdicts.by_ranking()
    columns = [Column(("ranking",), "", [*map(verdicts.name, rankings)])]
    for contest in verdicts.tested:
        rows = [by_contest.get(contest, {}) for by_contest in rankings.values()]
        parts = contest.metric, contest.process, contest.setting, contest.special_case
        group = [part for part in parts if part]
        gaps = verdicts.fields[contest][0]["gap_closed"] is not None
        name, form = ("gap_closed", ".2f") if gaps else ("mean", ".3f")
        columns.append(Column((name, *group), form, [row.get(name) for row in rows]))
        columns.append(
            Column(("rank", *group), ".1f", [row.get("centrality_rank") for row in rows])
        )
    return columns


def loss_table(all_losses: list[Losses]) -> list[Column]:
    """A row per contest, case of a scenario and ranking."""
    rows = [
        losses.contest._asdict()
        | ranking._asdict()
        | {"scenario": case, "share": losses.cases[case]}
        | {"loss": loss.mean, "low": loss.low, "high": loss.high, "networks": loss.networks}
        for losses in all_losses
        for ranking, by_case in losses.by_ranking.items()
        for case, loss in by_case.items()
    ]
    names = "metric", "process", "setting", "scenario", "centrality", "flow", "detector"
    forms = dict.fromkeys(names, "") | {"share": "g", "loss": ".3f", "low": ".3f", "high": ".3f"}
    forms["networks"] = "d"
    return [Column((name,), form, [row[name] for row in rows]) for name, form in forms.items()]


def score_table(rows: list[dict[str, Any]]) -> list[Column]:
    """A row per node and a column per ranking, from one network's rows of `scores`."""
    nodes = list(dict.fromkeys(row["node"] for row in rows))
    scores: dict[Any, dict[str, float]] = defaultdict(dict)
    for row in rows:
        scores[scored_by(row)][row["node"]] = row["score"]
    columns = [Column(("node",), "", nodes)]
    for ranking, by_node in scores.items():
        heading = (ranking.centrality, *filter(None, (ranking.flow, ranking.detector)))
        columns.append(Column(heading, ".3f", [by_node[node] for node in nodes]))
    return columns


def write_table(stem: Path, columns: list[Column]) -> None:
    """Parquet keeps all digits. Markdown and LaTeX round as the paper does."""
    with atomic(stem.with_name(f"{stem.name}.parquet")) as temporary:
        pq.write_table(
            pa.table({".".join(column.heading): column.values for column in columns}), temporary
        )
    cells = [[_cell(value, column.form) for value in column.values] for column in columns]
    rows = list(zip(*cells, strict=True))
    headings = [[line.replace("_", " ") for line in column.heading] for column in columns]
    texts = {
        "md": as_markdown([", ".join(lines) for lines in headings], rows),
        "tex": as_latex(headings, rows),
    }
    for suffix, text in texts.items():
        with atomic(stem.with_name(f"{stem.name}.{suffix}")) as temporary:
            temporary.write_text(text, encoding="utf-8")


def _cell(value: Any, form: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else format(value, form)
