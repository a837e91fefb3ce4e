"""Everything that is drawn or printed from the stored tables."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from mec_experiments.data.builtin import toy
from mec_experiments.results.contests.by_network import tables_by_network
from mec_experiments.results.contests.findings import Findings, findings_of
from mec_experiments.results.folders import check_drawing, drawn_in
from mec_experiments.results.methods.paragraph import methods_files
from mec_experiments.results.presentation.file_names import file_name
from mec_experiments.results.presentation.page_tables import (
    by_network_table,
    correlation_table,
    write_page_table,
)
from mec_experiments.results.presentation.print_tables import (
    leaderboard_table,
    loss_table,
    overview,
    score_table,
    standings_table,
    write_table,
)
from mec_experiments.results.report.page import write_report
from mec_experiments.results.tables import Stored
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import Staged

Figures = dict[str, bytes]


def write_outputs(
    stored: Stored,
    output: Staged,
    *,
    fresh: bool = False,
    curves: bool = False,
    recall: Callable[[Callable[[], Figures]], Figures] = lambda draw: draw(),
) -> None:
    """Write the figures, the print tables and the report, in place of those drawn before.

    Unless the tables are `fresh`, the leaderboard is worked out anew. With many networks, their
    `curves` are drawn only on request. `recall` may know the figures from an earlier time, and else
    calls the function that draws them.
    """
    check_drawing(output)
    findings, toys = findings_of(stored, fresh), _toy_scores(stored)

    def draw() -> Figures:
        from mec_experiments.results.figures import drawings

        return drawings.draw(findings, toys, each_network=curves or not stored.is_large)

    files = {f"figures/{name}": content for name, content in recall(draw).items()}
    files |= {f"methods/{n}": text.encode() for n, text in methods_files(findings.verdicts).items()}
    with (own := drawn_in(output)).replaced() as folder:
        for name, content in files.items():
            with atomic(folder / name) as temporary:
                temporary.write_bytes(content)
        for name, write in _print_tables(findings, toys):
            write(folder / "tables" / name)
        pictures = {Path(name).stem: folder / name for name in files if name.endswith(".png")}
        write_report(findings, pictures, folder / "report.html")
    own.upload()


def _print_tables(
    findings: Findings, toys: dict[str, list[dict[str, Any]]]
) -> Iterator[tuple[str, Callable[[Path], None]]]:
    """Each table's name, and the function that writes it."""
    verdicts = findings.verdicts
    tables = {"overview": overview(verdicts.stored)}
    if verdicts.contests:
        tables["leaderboard"] = leaderboard_table(verdicts)
    if verdicts.tested:
        tables["standings"] = standings_table(verdicts)
    if findings.losses:
        tables["losses"] = loss_table(findings.losses)
    tables |= {name: score_table(rows) for name, rows in toys.items()}
    for name, columns in tables.items():
        yield name, partial(write_table, columns=columns)
    for each in tables_by_network(findings.series, verdicts):
        table = by_network_table(each, verdicts.name)
        yield file_name("by_network", *each.key), partial(write_page_table, table=table)
    if findings.correlations:
        table = correlation_table(findings.correlations)
        yield "correlations", partial(write_page_table, table=table)


def drawn_files(folder: Path) -> list[Path]:
    """The files that `write_outputs` left in a folder, and that nobody has edited."""
    return drawn_in(Staged(folder)).paths()


def _toy_scores(stored: Stored) -> dict[str, list[dict[str, Any]]]:
    scores = {
        name: stored.rows("scores", [("network", "=", name), ("repeat", "=", 0)])
        for about in stored.about
        for name, keys in about["config"]["networks"].items()
        if keys["_target_"] == f"{toy.__module__}.{toy.__name__}"
    }
    return {file_name(name): rows for name, rows in scores.items() if rows}
