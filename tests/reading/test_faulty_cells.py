"""A workbook's errors and formulas without values are refused by name, where they are used."""

import io
import zipfile

import openpyxl
import pytest

import mec_experiments as mec
from tests.reading.reading import read

FAULTS = {"#N/A": "the error #N/A", "#REF!": "the error #REF!", '="d"': "a formula without a value"}
LINKS = [["source", "target", "note"], ["a", "b", "x"], ["b", "c", "y"], ["c", "a", "z"]]
PEOPLE = [["id", "role", "fee"], ["a", "nurse", 1], ["b", "nurse", 2], ["c", "cook", 3]]
MATRIX = [[0, 1, 1, 0, 0], [1, 0, 1, 0, 0], [1, 1, 0, 1, 0], [0, 0, 1, 0, 1], [0, 0, 0, 1, 0]]


def workbook(rows, edits=(), **cells):
    """`edits` replace text in its XML, for what openpyxl does not write."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, value in cells.items():
        book.active[cell] = value
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w") as new:
        for member in old.namelist():
            text = old.read(member).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
            for before, after in edits:
                text = text.replace(before, after)
            new.writestr(member, text)
    return edited.getvalue()


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(
    ("rows", "cells", "options"),
    [
        (LINKS, ["B3"], {}),
        (LINKS, ["A5", "B5"], {}),
        (LINKS, ["C2"], {"columns": ["source", "note"]}),
        ([[1, 2], [2, 3], [3, 1]], ["A1"], {}),
        (
            [["source", "target", "weight"], ["a", "b", 1], ["b", "c", 2]],
            ["C3"],
            {"weighted": True},
        ),
        (MATRIX, ["D2"], {}),
        ([["", "a", "b", "c"], ["a", 0, 1, 1], ["b", 1, 0, 0], ["c", 1, 0, 0]], ["C2"], {}),
        ([["", "a", "b", "c"], ["a", 0, 1, 1], ["b", 1, 0, 0], ["c", 1, 0, 0]], ["A3"], {}),
    ],
)
def test_a_used_cell_of_a_network_is_named(write, rows, cells, options, fault):
    path = write(workbook(rows, **dict.fromkeys(cells, fault)), "a.xlsx")
    with pytest.raises(mec.InputError, match=f"cell {cells[0]} holds {FAULTS[fault][:9]}"):
        read(path, **options)


@pytest.mark.parametrize("cell", ["A3", "C3"])
def test_a_used_cell_of_contacts_is_named(write, cell):
    rows = [["source", "target", "time"], ["a", "b", 1], ["b", "c", 2]]
    with pytest.raises(mec.InputError, match=f"cell {cell} holds a formula"):
        mec.read_contacts(write(workbook(rows, **{cell: "=1"}), "a.xlsx"))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_cell_that_is_not_used_does_not_matter(write, fault):
    assert len(read(write(workbook(LINKS, C3=fault), "a.xlsx"))[0].edges) == 3


def test_stored_results_are_read_and_text_stays_text(write):
    edits = [
        (' fullCalcOnLoad="1"', ""),
        ('><f>"d"</f><v />', ' t="str"><f>"d"</f><v>#N/A</v>'),
        ("<f>1-1</f><v />", "<f>1-1</f><v>0</v>"),
        ('><f>""</f><v />', ' t="str"><f>""</f><v></v>'),
    ]
    saved = workbook(LINKS, edits, A5='="d"', B5="=1-1", A7='=""', B7='=""')
    assert {*read(write(saved, "a.xlsx"))[0]} == {"a", "b", "c", "#N/A", "0"}


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (("<v />", "<v>0</v>"), "a formula without"),  # as XlsxWriter saves every formula
        ((' fullCalcOnLoad="1"', ""), "a formula without"),
        (("><f>1/0</f><v />", ' t="e"><f>1/0</f><v>#DIV/0!</v>'), "the error #DIV/0!"),
    ],
)
def test_formulas_as_other_programs_save_them(write, edit, cause):
    with pytest.raises(mec.InputError, match=f"cell A3 holds {cause}"):
        read(write(workbook(LINKS, [edit], A3="=1/0"), "a.xlsx"))


@pytest.fixture
def choose(rank, write):
    network = write("source,target\na,b\nb,c\n")
    return lambda *flags: rank(network, "--task=critical_nodes", "--seeds=1", *flags)[0]


@pytest.mark.parametrize("fault", ["#N/A", "=1"])
@pytest.mark.parametrize(
    ("rows", "cells", "flags"),
    [
        (PEOPLE, ["A3"], "--nodes={}"),
        (PEOPLE, ["A2", "A3", "A4"], "--nodes={}"),
        (PEOPLE, ["B3"], "--nodes={} --only=role=nurse"),
        (PEOPLE, ["C3"], "--nodes={} --cost=fee"),
        ([["a"], ["b"]], ["A1"], "--exclude={}"),
        ([["node"], ["a"], ["b"]], ["A3"], "--already={}"),
    ],
)
def test_a_used_cell_of_a_table_or_list_is_named(choose, write, capfd, rows, cells, flags, fault):
    path = write(workbook(rows, **dict.fromkeys(cells, fault)), "people.xlsx")
    with pytest.raises(SystemExit):
        choose(*(flag.format(path) for flag in flags.split()))
    assert f"people.xlsx: cell {cells[0]} holds" in capfd.readouterr().err


def test_the_cost_of_one_who_cannot_be_picked_does_not_matter(choose, write):
    path = write(workbook(PEOPLE, C4="#DIV/0!", D2="=1"), "people.xlsx")
    assert "\n1,b," in choose(f"--nodes={path}", "--only=role=nurse", "--cost=fee")
