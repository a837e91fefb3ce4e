import csv
import gzip
import io
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mec_experiments.errors import InputError
from mec_experiments.reading import limits
from mec_experiments.reading.tables.rows import scan
from mec_experiments.reading.tables.table import from_rows
from mec_experiments.reading.tables.text_table import read_body
from mec_experiments.storage.spreadsheets import guard, unguard
from tests.commands import ROOT, run
from tests.reading.reading import WEIGHTS, read, rows, weights

VALID = [
    'Title\nsource;target;weight\na;"b c";1,5\n# note\nb c;d;2\n',
    "% asym\n1 2 1 5\n2 3 1 6\n",
    "a b {'weight': 2}\nb c {}\n",
    ",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n",
    "0 1 0\n1 0 1\n0 1 0\n",
    '*Vertices 3\n1 "a"\n*Arcs\n1 2 1.5\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n',
    'graph [ directed 1 node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]',
    "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 1\n",
    '<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key><graph>'
    '<node id="a"/><edge source="a" target="a"><data key="w">1</data></edge></graph></graphml>',
]
PIECES = [*' \t\n\r,;|"#%*[]<>{}-.019ae\0é²', "", "\n\n", "nan", "source", "9" * 25]


@pytest.mark.slow
def test_a_mangled_file_is_read_or_refused_cleanly():
    run(sys.executable, "-m", "tests.reading.fuzz", 4000, cwd=ROOT)


@settings(max_examples=600)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join).map(str.encode)
    | st.binary(max_size=40),
    st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"PAR1", b"\xff\xfe"]),
)
def test_noise_is_read_or_refused_cleanly(tmp_path, data, magic):
    (tmp_path / "f").write_bytes(magic + data)
    try:
        graph, refusal = read(tmp_path / "f")[0], None
    except InputError as error:
        refusal = str(error)
    if refusal:
        assert refusal.startswith(("f", str(tmp_path / "f"))), refusal
        return
    assert graph.edges
    # A label is a piece of the file, or the number of a matrix's row.
    texts = [(magic + data).decode(codec, "ignore") for codec in ("utf-8", "cp1252", "utf-16")]
    for node in graph:
        piece = node.replace('"', "")
        assert node.isdecimal() or any(piece in text.replace('"', "") for text in texts)


line_of_noise = st.lists(st.sampled_from([p for p in PIECES if p.isprintable()]), max_size=12)


@given(st.lists(line_of_noise.map("".join), min_size=5, max_size=5), st.sampled_from(",; \t"))
def test_noise_in_comments_changes_no_link(tmp_path, comments, separator):
    lines = zip(rows(separator).splitlines(), comments, strict=True)
    text = "".join(f"{line}\n# {comment}\n" for line, comment in lines)
    (tmp_path / "f").write_bytes(text.encode())
    assert weights(tmp_path / "f") == WEIGHTS


label = st.text(
    st.characters(codec="utf-8", exclude_characters="\0\ufeff\x1a"), min_size=1, max_size=5
)


@given(st.lists(st.tuples(label, label), min_size=1, max_size=5), st.sampled_from(",;\t"))
def test_any_quoted_label_comes_back_exactly(tmp_path, links, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL).writerows(
        [("Source", "Target"), *links]
    )
    (tmp_path / "f").write_bytes(text.getvalue().encode())
    assert set(read(tmp_path / "f", directed=True)[0].edges) == set(links)


@settings(max_examples=500)
@given(
    st.lists(
        st.lists(
            st.sampled_from(["a", "1", "b c", " d", '"e"', '"f,g"', 'h"', "", "é\xa0"]),
            min_size=2,
            max_size=2,
        ),
        min_size=1,
    ),
    st.sampled_from(",\t "),
    st.sampled_from(["\n", "\r\n"]),
)
def test_arrow_and_our_scanner_see_the_same_cells(cells, separator, end):
    text = "".join(separator.join(row) + end for row in [["x", "y"], *cells])

    def outcome(table):
        try:
            return [column.to_pylist() for column in table().columns]
        except InputError as error:
            return str(error)

    scanned = outcome(lambda: from_rows(scan(text, separator, "f"), "f", separator))
    assert outcome(lambda: read_body(text.encode(), 0, separator, "f", 1)) == scanned


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 99999999999\n*Edges\n1 2\n", "past the limit of 20,000,000"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n99999999999 99999999999 1\n1 2\n",
            "past the limit",
        ),
        ("graph [ " + "a [ " * 100_000, "64 levels"),
        ("<graphml>" + "<a>" * 100_000, "64 levels"),
        ("a,b\n" + "x" * 20_000_000 + ",y\n", "line 2: .*larger than field limit"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        (
            gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a,b"))))),
            "layers",
        ),
    ],
    ids=["pajek", "matrix market", "gml", "xml", "line", "entities", "layers"],
)
def test_input_past_a_limit_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(text))


def test_the_size_limit_counts_decompressed_bytes(write, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 100_000)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("a.csv", "a,b\n" * 50_000)
    for packed in (gzip.compress(b"a,b\n" * 50_000), archive.getvalue()):
        with pytest.raises(InputError, match="counted decompressed"):
            read(write(packed))


@given(st.text("'=+-@ 1.a\t", max_size=5))
def test_guarding_a_label_can_be_undone(text):
    assert unguard(guard(text)) == text


def test_only_formulas_are_guarded():
    labels = ["=1+1", "@a", "-a", "+1+1", "-1", "+2.5e3", "a=b", "'a"]
    assert [*map(guard, labels)] == ["'=1+1", "'@a", "'-a", "'+1+1", *labels[4:]]
