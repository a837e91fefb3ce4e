"""Everything that is drawn or printed from the stored tables.

A new figure is a module in `figures/`, and a new table for a paper is a function in
`print_tables.py`. Files of another kind get a folder of their own in `OUTPUTS`.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from mec_experiments.results.contests.findings import Findings, findings_of
from mec_experiments.results.contests.series import Series
from mec_experiments.results.folders import drawn_in
from mec_experiments.results.methods.paragraph import methods_files
from mec_experiments.results.print_tables import table_files
from mec_experiments.results.report.data import page_data
from mec_experiments.results.report.page import report_page
from mec_experiments.results.tables import Stored
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import Staged, check_writable

Files = dict[str, bytes]
FIGURES, REPORT = "figures", "report.html"


def _figure_files(findings: Findings, meanwhile: Callable[[], object]) -> Files:
    from mec_experiments.results.figures.drawings import figure_files  # Matplotlib loads slowly

    return figure_files(findings, meanwhile)


# Each folder but that of the figures, and the function that makes its files.
OUTPUTS: dict[str, Callable[[Findings], Files]] = {
    "tables": table_files,
    "methods": methods_files,
}


def write_outputs(
    stored: Stored,
    output: Staged,
    *,
    fresh: bool = False,
    curves: bool = False,
    recall: Callable[[Callable[[], Files]], Files] = lambda draw: draw(),
    series: list[Series] | None = None,
) -> None:
    """Write the outputs and the report, in place of those drawn before.

    Unless the tables are `fresh`, the leaderboard is worked out anew. With many networks, their
    `curves` are drawn only on request. `recall` may know the figures from an earlier time, and else
    calls the function that draws them. `series` are those of the stored curves, if at hand.
    """
    check_drawing(output)
    findings = findings_of(stored, fresh, curves or not stored.is_large, series)

    @cache
    def all_but_figures() -> tuple[dict[str, Files], dict[str, Any]]:
        return {folder: make(findings) for folder, make in OUTPUTS.items()}, page_data(findings)

    figures = recall(lambda: _figure_files(findings, meanwhile=all_but_figures))
    folders, data = all_but_figures()
    pictures = {Path(name).stem: png for name, png in figures.items() if name.endswith(".png")}
    files = {REPORT: report_page(findings, data, pictures).encode()}
    for folder, made in ({FIGURES: figures} | folders).items():
        files |= {f"{folder}/{name}": content for name, content in made.items()}
    with (own := drawn_in(output)).replaced() as scratch:
        for name, content in files.items():
            with atomic(scratch / name) as temporary:
                temporary.write_bytes(content)
    own.upload()


def check_drawing(folder: Staged) -> None:
    """Make sure that what will be drawn can be written."""
    if not folder.remote:
        drawn_in(folder).check([REPORT])
        for name in (FIGURES, *OUTPUTS):
            is_there = (folder.local / name).exists()
            check_writable(folder.local / name if is_there else folder.local)


def drawn_files(folder: Path) -> list[Path]:
    """The files that `write_outputs` left in a folder, and that nobody has edited."""
    return drawn_in(Staged(folder)).paths()
