"""A table in LaTeX, with booktabs."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from mec_experiments.errors import shortened
from mec_experiments.results.presentation.markup import latex_text
from mec_experiments.results.presentation.table import BEST, CLOSE, Cell, Column, Table

# What fits between the margins of LaTeX's article, at 8 points: rows, and widths in points.
MOST_ROWS, PAGE_WIDTH, PADDING = 42, 340, 6
LETTER, CAPITAL, WIDEST = 4.6, 7.1, 8.8
LONGEST_NAME, LONGEST_WORD = 40, 12
Printed = list[tuple[str, Cell]]


def as_latex(table: Table) -> str:
    """A table without a caption is one tabular, for a float of the author's.

    One with a caption stands in the text by itself. It is cut into blocks that each fit on a page,
    and each block repeats the first column.
    """
    if not table.caption:
        return _tabular(table.columns, table.printed(), len(table.rows)) + "\n"
    rows = [
        [(shortened(name, LONGEST_NAME), cell), *rest] for (name, cell), *rest in table.printed()
    ]
    lines = [
        r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\noindent {latex_text(table.caption)}\par\nopagebreak\smallskip",
    ]
    for places in _column_blocks(table.columns, rows):
        columns = [table.columns[place] for place in places]
        for first in range(0, len(rows), MOST_ROWS):
            block = [[row[place] for place in places] for row in rows[first : first + MOST_ROWS]]
            tabular = _tabular(columns, block, len(table.rows) - first)
            lines.append(rf"\noindent{tabular}\par\medskip")
    return "\n".join([*lines, r"\endgroup"]) + "\n"


def _tabular(columns: Sequence[Column], rows: list[Printed], summary_start: int) -> str:
    alignments = "".join("l" if column.is_text else "r" for column in columns)
    lines = [
        rf"\begin{{tabular}}{{{alignments}}}",
        r"\toprule",
        *_groups(columns),
        " & ".join(_stacked(_words(column.heading)) for column in columns) + r" \\",
        r"\midrule",
    ]
    for number, row in enumerate(rows):
        if 0 < number == summary_start:
            lines.append(r"\midrule")
        lines.append(" & ".join(_shown(*cell) for cell in row) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _groups(columns: Sequence[Column]) -> list[str]:
    """The line of the groups' headings and that of the rules below them, if there are groups."""
    spans, rules, first = [], "", 1
    for group, members in groupby(column.group for column in columns):
        width = len(list(members))
        spans.append(rf"\multicolumn{{{width}}}{{c}}{{{_stacked(group) if group else ''}}}")
        if group:
            rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}"
        first += width
    return [" & ".join(spans) + r" \\", rules] if rules else []


def _stacked(lines: Sequence[str]) -> str:
    return r"\shortstack{" + r"\\".join(map(latex_text, lines)) + "}"


def _shown(text: str, cell: Cell) -> str:
    text = rf"\textbf{{{latex_text(text)}}}" if BEST in cell.marks else latex_text(text)
    return text + r"$^\dagger$" * (CLOSE in cell.marks)


def _words(heading: str) -> list[str]:
    """The lines of a heading."""
    return [
        word[first : first + LONGEST_WORD]
        for word in heading.replace("_", " ").split()
        for first in range(0, len(word), LONGEST_WORD)
    ]


def _column_blocks(columns: Sequence[Column], rows: list[Printed]) -> Iterator[list[int]]:
    """The places of as many columns as fit side by side, each time after the first column."""
    names_width = max(_width(row[0][0]) for row in rows)
    block, used = [0], names_width
    for place, column in enumerate(columns[1:], 1):
        with_daggers = {f"{row[place][0]}†" for row in rows}
        width = max(map(_width, [*_words(column.heading), *with_daggers]))
        if len(block) > 1 and used + width > PAGE_WIDTH:
            yield block
            block, used = [0], names_width
        block.append(place)
        used += width
    yield block


def _width(text: str) -> float:
    def width(sign: str) -> float:
        if sign in "MW@%":
            return WIDEST
        return CAPITAL if sign.isupper() or sign in "mw&#" else LETTER

    return PADDING + sum(map(width, text))
