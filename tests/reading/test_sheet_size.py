"""A workbook past the limit is refused at once, whatever size it declares."""

import io
import re
import time
import zipfile

import openpyxl
import pytest

from mec_experiments.errors import InputError
from mec_experiments.reading import limits
from tests.reading.reading import read

LINKS = "".join(
    f'<row r="{row}"><c r="A{row}"><v>{row}</v></c><c r="B{row}"><v>{row + 1}</v></c></row>'
    for row in range(1, 4)
)


def workbook(rows, declared, second_sheet=False):
    """A workbook whose first sheet has these rows of XML, and declares this range or none."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    if second_sheet:
        book.create_sheet("small").append([1, 2])
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for member in old.namelist():
            text = old.read(member).decode()
            if member.endswith("sheet1.xml"):
                dimension = f'<dimension ref="{declared}"/>' if declared else ""
                text = re.sub("<dimension[^>]*>", dimension, text)
                data = f"<sheetData>{rows}</sheetData>"
                text = re.sub("<sheetData ?/>|<sheetData></sheetData>", data, text)
            new.writestr(member, text, zipfile.ZIP_DEFLATED, 1)
    return changed.getvalue()


def assert_refused_at_once(path):
    start = time.process_time()
    with pytest.raises(InputError, match=r"past the limit of [\d,]+ cells"):
        read(path)
    assert time.process_time() - start < 5


@pytest.mark.parametrize("declared", ["A1:CV30000", "A1:B2", None])
def test_too_many_cells_are_refused_before_they_are_read(write, monkeypatch, declared):
    monkeypatch.setattr(limits, "SHEET_CELLS", 2_900_000)
    row = "<row>" + "<c><v>1</v></c>" * 100 + "</row>"
    assert_refused_at_once(write(workbook(row * 30_000, declared)))


@pytest.mark.parametrize(("column", "row", "above"), [("XFD", 2**20, 0), ("XFD", 3_004, 3_000)])
def test_one_far_cell_is_refused(write, column, row, above):
    filler = "<row><c><v>1</v></c><c><v>2</v></c></row>" * above
    far = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row>'
    assert_refused_at_once(write(workbook(LINKS + filler + far, None)))


def test_a_small_sheet_is_read_whatever_it_declares_or_styles(write):
    styled = '<row r="5000"><c r="XFD5000" s="0"/></row>'
    assert len(read(write(workbook(LINKS + styled, "A1:XFD1048576")))[0].edges) == 3


def test_another_sheet_may_be_chosen(write, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 5)
    path = write(workbook(LINKS, "A1:B3", second_sheet=True))
    with pytest.raises(InputError, match="choose another with sheet"):
        read(path)
    assert len(read(path, sheet="small")[0].edges) == 1


def test_a_stray_cell_within_the_limit_is_named(write):
    stray = '<row r="9"><c r="XFD9"><v>1</v></c></row>'
    with pytest.raises(InputError, match="row 9: a row has 16,384 cells"):
        read(write(workbook(LINKS + stray, None)))
