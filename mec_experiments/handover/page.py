"""A document as one HTML file. It has no script, and no link to anything outside it."""

import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from mec_experiments.choosing.wording import rounded
from mec_experiments.handover.chart import chart_of
from mec_experiments.handover.document import Document
from mec_experiments.handover.picture import picture_of
from mec_experiments.results.presentation.markup import printable, printable_lines
from mec_experiments.storage.atomic import atomic

HERE = Path(__file__).parent
MOST_ROWS, OPEN_ROWS = 2000, 30


def write_page(document: Document, path: Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(HERE), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"cell": _cell}
    page = environment.get_template("page.html").render(
        document=document,
        chart=chart_of(document.curves) if document.curves else None,
        picture=picture_of(document.source.network, document.marks),
        most_rows=MOST_ROWS,
        open_rows=OPEN_ROWS,
        css=(HERE / "page.css").read_text(encoding="utf-8"),
    )
    with atomic(path) as temporary:
        temporary.write_bytes(printable_lines(page).encode())


def _cell(value: Any) -> str:
    if value is None:
        return "unknown"
    if value == math.inf:  # as a sum of costs may be
        return "over 1e+308"
    return rounded(value) if isinstance(value, float) else printable(str(value))
