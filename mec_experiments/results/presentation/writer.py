"""Write a table as HTML, Markdown, LaTeX or Parquet, and a page from its template.

Whoever builds a table or fills a template hands over plain text. It is escaped here.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from mec_experiments.results.presentation.latex import as_latex
from mec_experiments.results.presentation.markup import markdown_text, printable, printable_lines
from mec_experiments.results.presentation.table import BEST, CLOSE, Cell, Column, Table
from mec_experiments.storage.shipped import PACKAGE


def files_of(name: str, table: Table) -> dict[str, bytes]:
    """Parquet keeps all digits. Markdown and LaTeX round as a paper does."""
    return {
        f"{name}.parquet": as_parquet(table),
        f"{name}.md": as_markdown(table).encode(),
        f"{name}.tex": as_latex(table).encode(),
    }


def filled(template: str, **values: Any) -> str:
    """A template, by its path in the package. In it, the filter `html` writes a table."""
    environment = Environment(
        loader=FileSystemLoader(PACKAGE), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"html": as_html, "printable": printable}
    return printable_lines(environment.get_template(template).render(values))


def as_parquet(table: Table) -> bytes:
    """The rows without their summary. NaN becomes null."""
    arrays = []
    for place, column in enumerate(table.columns):
        entries = (row[place] for row in table.rows)
        values = [entry.value if isinstance(entry, Cell) else entry for entry in entries]
        array = pa.array(values, from_pandas=True)
        if pa.types.is_null(array.type):
            array = array.cast(pa.string() if column.is_text else pa.float64())
        arrays.append(array)
    names = [column.key or column.heading for column in table.columns]
    pq.write_table(pa.Table.from_arrays(arrays, names), content := pa.BufferOutputStream())
    return bytes(content.getvalue())


def as_markdown(table: Table) -> str:
    def shown(text: str, cell: Cell) -> str:
        text = markdown_text(text)
        return (f"**{text}**" if BEST in cell.marks else text) + "†" * (CLOSE in cell.marks)

    lines = [
        [markdown_text(", ".join((column.heading, *column.group))) for column in table.columns],
        ["---" if column.is_text else "--:" for column in table.columns],
        *([shown(*cell) for cell in row] for row in table.printed()),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{markdown_text(table.caption)}\n\n{body}" if table.caption else body


def as_html(table: Table, kind: str = "", row_headings: bool = True) -> Markup:
    """In a box that scrolls, which the keyboard reaches if the table has a title.

    `kind` is its class in the style sheet. With `row_headings`, a row's first cell names it.
    """
    rows = []
    for row in table.printed():
        cells = (
            _html_cell(text, cell, column, is_heading=row_headings and place == 0)
            for place, ((text, cell), column) in enumerate(zip(row, table.columns, strict=True))
        )
        rows.append(_element("tr", {}, *cells))
    parts = _html_head(table), _element("tbody", {}, *rows)
    box = {"tabindex": "0", "role": "region", "aria-label": table.title} if table.title else {}
    return _element("div", {"class": "scroll", **box}, _element("table", {"class": kind}, *parts))


def _html_head(table: Table) -> Markup:
    rows = []
    if any(column.group for column in table.columns):
        groups = (
            _element("th", {"class": "group" if group else "", "colspan": len([*members])}, *group)
            for group, members in groupby(column.group for column in table.columns)
        )
        rows.append(_element("tr", {}, *groups))
    headings = []
    for column in table.columns:
        attributes = {"scope": "col", "class": "text" if column.is_text else ""}
        note = _element("small", {}, column.note) if column.note else ""
        headings.append(_element("th", attributes, column.heading, note))
    return _element("thead", {}, *rows, _element("tr", {}, *headings))


def _html_cell(text: str, cell: Cell, column: Column, is_heading: bool) -> Markup:
    parts: list[str] = [_element("a" if cell.link else "span", cell.link or {}, text)]
    if cell.tag:
        parts += [" ", _element("span", {"class": "tag"}, cell.tag)]
    for note in filter(None, cell.notes):
        parts += [" ", _element("small", {}, note)]
    attributes = {
        "scope": "row" if is_heading else "",
        "class": " ".join(["text", *cell.marks] if column.is_text else cell.marks),
        "dir": "auto" if column.is_text else "",
        "style": "" if cell.shade is None else f"background:rgba(86,180,233,{cell.shade:.2f})",
        "title": cell.hint,
    }
    return _element("th" if is_heading else "td", attributes, *parts)


def _element(name: str, attributes: Mapping[str, Any], *parts: str) -> Markup:
    """Empty attributes are left out. Only a part that is an element itself is not escaped."""
    start = "".join(
        f' {key}="{escape(printable(str(value)))}"'
        for key, value in attributes.items()
        if value != ""
    )
    inside = "".join(x if isinstance(x, Markup) else escape(printable(x)) for x in parts)
    # The end of a line keeps the words of two cells apart where the tags are stripped.
    end = "\n" if name in ("th", "td") else ""
    return Markup(f"<{name}{start}>{inside}</{name}>{end}")
