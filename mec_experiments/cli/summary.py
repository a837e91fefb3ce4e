"""The lines that end a sweep."""

from collections import defaultdict
from pathlib import Path
from textwrap import wrap
from typing import Any

from rich.console import Console
from rich.table import Table

from mec_experiments.engine.pruning import in_bytes
from mec_experiments.errors import counted
from mec_experiments.results.contests.answers import answer_of
from mec_experiments.results.contests.leaderboard import sampling_notes
from mec_experiments.results.contests.omissions import omissions
from mec_experiments.results.contests.series import Contest, RankingKey
from mec_experiments.results.contests.verdicts import ORDER, Verdicts
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.tables import Stored, open_results
from mec_experiments.results.tracking.links import invitation
from mec_experiments.storage.redaction import redact
from mec_experiments.sweep.run import Outcome

COLUMN_WIDTH = 13


def print_results(outcome: Outcome, console: Console) -> None:
    """The answer, each ranking's mean results, what was computed, and where the outputs are."""
    print_findings(open_results(outcome.folder.local), console)
    kinds = ", ".join(f"{kind} {count:,}" for kind, count in outcome.computed.items())
    console.print(
        f"\nComputed {counted(outcome.computed.total(), 'stage')}{f' ({kinds})' if kinds else ''}; "
        f"{outcome.cached:,} came from the cache."
    )
    cache = f"The cache holds {in_bytes(outcome.cache_bytes)}, and mec-cache prunes it."
    if usage := outcome.usage:
        cache = f"The tasks kept {usage.busy:,.1f} of {counted(usage.cpus, 'core')} busy. {cache}"
    console.print(cache)
    shown = outcome.folder.place
    if isinstance(shown, Path) and shown.is_relative_to(Path.cwd()):
        shown = shown.relative_to(Path.cwd())
    if outcome.report:
        console.print(f"Tables, figures and {outcome.report}: {printable(str(shown))}")
    else:
        console.print(f"Tables, from which mec-report draws figures: {printable(str(shown))}")
    if outcome.status == "KILLED":
        console.print("The sweep is incomplete. The same command goes on from here.")
    elif outcome.failures:
        console.print(
            f"Failed stages: {len(outcome.failures):,}. See failures.parquet.", style="red"
        )


def print_findings(stored: Stored, console: Console) -> None:
    """The answer, and each ranking's mean results."""
    verdicts = Verdicts(stored, stored.rows("leaderboard"))
    if main := verdicts.main(verdicts.contests):
        verdicts = Verdicts(stored, [row for rows in main.values() for row in rows])
    if answer := answer_of(verdicts):
        console.print(f"\n{printable(answer.overall)}", style="bold")
        for question in answer.questions:
            console.print(printable(f"  {question.title}: {question.in_words}"))
    if rows := verdicts.board:
        console.print()
        console.print(_means(verdicts, min(console.width, 120)), soft_wrap=False)
        console.print(_legend(rows, stored.table("networks").num_rows), style="dim")
    if notes := sampling_notes(rows):
        console.print(
            f"In {counted(len(notes), 'question')}, more samples are needed to tell the first "
            "rankings apart. The report says where."
        )
    for line in omissions(verdicts):
        console.print(printable(line))


def print_tracking(outcome: Outcome, uri: str, console: Console) -> None:
    """Where the MLflow runs are, if they were logged."""
    if outcome.tracked:
        console.print(f"MLflow runs: {redact(uri)}")
    if outcome.link:
        console.print(invitation(uri, outcome.link))


def _means(verdicts: Verdicts, width: int) -> Table:
    """A row per ranking, and a column for each contest that fits in `width` characters."""
    cells: dict[RankingKey, dict[Contest, str]] = defaultdict(dict)
    names: dict[RankingKey, str] = {}
    for ranking, rows in verdicts.by_ranking().items():
        for contest, row in rows.items():
            mean = "" if row["mean"] is None else f"{row['mean']:.3f}"
            cells[ranking][contest] = mean + _mark(row, verdicts.contests[contest][0]["mean_rank"])
            names[ranking] = ranking.centrality + (" (yardstick)" if row["yardstick"] else "")
    contests = list(verdicts.contests)
    widest_choices = max(len(r.flow or "") + len(r.detector or "") for r in cells)
    taken = max(map(len, names.values())) + widest_choices - 5
    shown = contests[: max(2, (width - taken) // (COLUMN_WIDTH + 2))]
    caption = "The report has more columns." if len(contests) > len(shown) else None
    table = Table(box=None, pad_edge=False, caption=caption, caption_justify="left")

    axes = ["flow"]
    if len({ranking.detector for ranking in cells} - {None}) > 1:
        axes.append("detector")
    for heading in ("centrality", *axes):
        table.add_column(heading, overflow="fold")
    for contest in shown:
        arrow = "↓" if verdicts.metric(contest).lower_is_better else "↑"
        heading = printable(f"{verdicts.title(contest)} {arrow}")
        table.add_column(
            "\n".join(wrap(heading, COLUMN_WIDTH, break_long_words=False)), justify="right"
        )
    for ranking, means in cells.items():
        keys = names[ranking], *(getattr(ranking, axis) or "" for axis in axes)
        table.add_row(*map(printable, keys), *(means.get(contest, "") for contest in shown))
    return table


def _mark(row: dict[str, Any], best_rank: float) -> str:
    """The sign after a mean, which `_legend` explains."""
    if row["mean_rank"] is None:
        return "?"
    if row["mean_rank"] - best_rank < 1e-9:
        return "*"
    return "†" if row["differs_from_best"] is False else " "


def _legend(rows: list[dict[str, Any]], networks: int) -> str:
    text = (
        f"{ORDER} Cells are means over fractions and families of networks. * has the best mean rank"
    )
    if any(row["yardstick"] for row in rows):
        text += " of all, yardsticks included"
    if any(row["differs_from_best"] is not None for row in rows):
        text += ", and † is not shown to differ from it"
    elif "too few" in rows[0]["verdict"]:
        text += f", but there are {rows[0]['verdict']}"
    if any(row["mean_rank"] is None for row in rows):
        text += ". ? lacks some networks or repeats"
    fewest = min(row["networks"] for row in rows if row["mean_rank"] is not None or row is rows[0])
    if fewest < networks:
        text += f". Some columns cover only {fewest} of {networks} networks"
    return f"{text}."
