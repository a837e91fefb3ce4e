"""A document as one HTML file. It has no script, and no link to anything outside it."""

from pathlib import Path

from mec_experiments.handover.chart import chart_of
from mec_experiments.handover.document import Document
from mec_experiments.handover.picture import picture_of
from mec_experiments.results.presentation.table import Table
from mec_experiments.results.presentation.writer import filled
from mec_experiments.storage.atomic import atomic

MOST_ROWS, OPEN_ROWS = 2000, 30


def write_page(document: Document, path: Path) -> None:
    page = filled(
        "handover/page.html",
        document=document,
        tables=[(table, *_first_and_further(table)) for table in document.tables],
        chart=chart_of(document.curves) if document.curves else None,
        picture=picture_of(document.source.network, document.marks),
    )
    with atomic(path) as temporary:
        temporary.write_bytes(page.encode())


def _first_and_further(table: Table) -> tuple[Table, Table]:
    """The rows that show at once, and those that a click opens."""
    return (
        table._replace(rows=table.rows[:OPEN_ROWS]),
        table._replace(rows=table.rows[OPEN_ROWS:MOST_ROWS], title=f"{table.title}, further rows"),
    )
