"""Everything that is drawn or printed from the stored tables.

A new figure is a module in `figures/`, and a new table for a paper is a function in
`print_tables.py`. Files of another kind get a folder of their own in `OUTPUTS`.
"""

from collections.abc import Callable
from pathlib import Path

from mec_experiments.results.contests.findings import Findings, findings_of
from mec_experiments.results.folders import drawn_in
from mec_experiments.results.methods.paragraph import methods_files
from mec_experiments.results.print_tables import table_files
from mec_experiments.results.report.page import report_page
from mec_experiments.results.tables import Stored
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import Staged, check_writable

Files = dict[str, bytes]
FIGURES, REPORT = "figures", "report.html"


def _figure_files(findings: Findings) -> Files:
    from mec_experiments.results.figures.drawings import figure_files  # Matplotlib loads slowly

    return figure_files(findings)


# Each folder, and the function that makes its files.
OUTPUTS: dict[str, Callable[[Findings], Files]] = {
    FIGURES: _figure_files,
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
) -> None:
    """Write the outputs and the report, in place of those drawn before.

    Unless the tables are `fresh`, the leaderboard is worked out anew. With many networks, their
    `curves` are drawn only on request. `recall` may know the figures from an earlier time, and else
    calls the function that draws them.
    """
    check_drawing(output)
    findings = findings_of(stored, fresh, each_network=curves or not stored.is_large)
    figures = recall(lambda: _figure_files(findings))
    pictures = {Path(name).stem: png for name, png in figures.items() if name.endswith(".png")}
    files = {REPORT: report_page(findings, pictures).encode()}
    for folder, make in OUTPUTS.items():
        made = figures if folder == FIGURES else make(findings)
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
        for name in OUTPUTS:
            is_there = (folder.local / name).exists()
            check_writable(folder.local / name if is_there else folder.local)


def drawn_files(folder: Path) -> list[Path]:
    """The files that `write_outputs` left in a folder, and that nobody has edited."""
    return drawn_in(Staged(folder)).paths()
