"""One table in every format."""

import io
from xml.etree import ElementTree

import pandas as pd

from mec_experiments.results.presentation.latex import as_latex
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.presentation.table import BEST, CLOSE, Cell, Column, Table
from mec_experiments.results.presentation.writer import as_html, files_of

HOSTILE = '"><b>&amp; | \x1b'
RESULTS = Table(
    [Column("network"), Column("a|b", ".2f"), Column("c", ".2f", key="see")],
    [("*x*", Cell(1 / 3, marks=[BEST]), float("nan"))],
    summary=[("mean rank", Cell(1.0, "1.0", [BEST, CLOSE]), None)],
)


def test_latex_puts_a_rule_under_each_group_of_columns():
    grouped = [Column(name, "d", ("walk",)) for name in ("modules", "effective modules")]
    table = Table([Column("network"), *grouped], [["50% & $co_", 1, 2]])
    assert as_latex(table).splitlines()[2:7] == [
        r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{\shortstack{walk}} \\",
        r"\cmidrule(lr){2-3}",
        r"\shortstack{network} & \shortstack{modules} & \shortstack{effective\\modules} \\",
        r"\midrule",
        r"50\% \& \$co\_ & 1 & 2 \\",
    ]


def test_print_rounds_and_marks_and_parquet_keeps_the_digits_without_the_summary():
    files = files_of("t", RESULTS)
    assert files["t.md"].decode().splitlines() == [
        r"| network | a\|b | c |",
        "| --- | --: | --: |",
        r"| \*x\* | **0.33** |  |",
        "| mean rank | **1.0**† |  |",
    ]
    assert files["t.tex"].decode().splitlines()[4:7] == [
        r"{*}x{*} & \textbf{0.33} &  \\",
        r"\midrule",
        r"mean rank & \textbf{1.0}$^\dagger$ &  \\",
    ]
    expected = pd.DataFrame({"network": ["*x*"], "a|b": [1 / 3], "see": [float("nan")]})
    assert pd.read_parquet(io.BytesIO(files["t.parquet"])).equals(expected)


def test_every_text_of_a_table_stays_text_in_html():
    column = Column(HOSTILE, group=(HOSTILE,), note=HOSTILE)
    cell = Cell(HOSTILE, tag=HOSTILE, notes=[HOSTILE], hint=HOSTILE)
    box = ElementTree.fromstring(as_html(Table([column], [[cell]], title=HOSTILE)))
    shown = HOSTILE.replace("\x1b", r"\x1b")
    assert [text for text in box.itertext() if text.strip()] == [shown] * 6
    assert box.get("aria-label") == box.find(".//tbody/tr/th").get("title") == shown


def test_a_label_cannot_steer_the_terminal():
    assert printable("\x1b[31mé\n") == r"\x1b[31mé\n"
