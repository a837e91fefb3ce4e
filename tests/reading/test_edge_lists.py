import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from mec_experiments.engine.records import encode
from mec_experiments.errors import InputError
from mec_experiments.reading.file import from_file
from tests.reading.reading import LINKS, PAIRS, WEIGHTS, read, rows, weights

HEADED = "source,target,weight\n" + rows()
SAVED = {
    "plain": HEADED,
    "no header": rows(),
    "no final line end": HEADED.rstrip(),
    "windows": "\ufeff" + HEADED.replace("\n", "\r\n"),
    "old mac": HEADED.replace("\n", "\r"),
    "doubled returns": HEADED.replace("\n", "\r\r\n"),
    "german excel": "SOURCE;TARGET;WEIGHT\r\n" + rows(";", "\r\n", ",") + ";;\r\n",
    "semicolons without header": rows(";", decimal=","),
    "announced separator": "sep=|\n" + rows("|"),
    "quoted decimal commas": rows(decimal=",", form='"{}"'),
    "tabs": "From\tTo\tWeight\n" + rows("\t"),
    "spaces": rows(" "),
    "aligned": rows(" ", form="  {:8}"),
    "spaces and decimal commas": rows(" ", decimal=","),
    "padded": "source , target , weight\n" + rows(" , "),
    "trailing separators": HEADED.replace("\n", ",,\n"),
    "title": "Calls, by week\n\nexported today,,\n" + HEADED,
    "title without header": "Calls\n" + rows(),
    "empty rows": "\n\n" + HEADED.replace("\n", "\n\n,,\n"),
    "comments": "# calls\n%\n" + rows(" ").replace("\n", "\n# more\n", 1),
    "commented header": "# weight, source, target\n"
    + "".join(f"{w},{u},{v}\n" for u, v, w in LINKS),
    "unknown headings": "who,whom,minutes\n" + rows(),
    "pandas index": ",a,b,n\n" + "".join(f"{i},{u},{v},{w}\n" for i, (u, v, w) in enumerate(LINKS)),
    "r table": '"from" "to" "weight"\n'
    + "".join(f'"{i}" "{u}" "{v}" {w}\n' for i, (u, v, w) in enumerate(LINKS, 1)),
    "joined files": HEADED.replace("007,NA", "source,target,weight\n007,NA"),
    "networkx": "".join(f"{u} {v} {{'day': 1, 'weight': {w}}}\n" for u, v, w in LINKS),
    "notes over two lines": "source,target,weight,note\n" + rows(end=',"a\n# b, ""c"""\n'),
    **{name: HEADED.encode(name) for name in ("utf-16", "utf-32", "cp1252")},
}


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("way", SAVED)
def test_how_a_list_was_saved_makes_no_difference(write, way):
    path = write(SAVED[way])
    assert weights(path) == WEIGHTS
    assert set(read(path, directed=True)[0].edges) == PAIRS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "link", [("a", "é"), ("Zoë", "Åsa"), ("São Paulo", "Besançon"), ("Müller", "Weiß"), ("b", "€5")]
)
def test_a_short_file_keeps_its_labels(write, link, encoding):
    text = "source,target\n{},{}\n".format(*link)
    assert [*read(write(text.encode(encoding)), directed=True)[0].edges] == [link]


def test_valid_utf8_is_never_taken_for_another_encoding(write):
    assert set(read(write("a,a→b\nb,a→b\nc,a→b\n"))[0]) == {"a", "b", "c", "a→b"}


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        lambda data: pa.compress(data, "zstd", asbytes=True),
        lambda data: zipped(
            **{"a/links.csv": data, "README.txt": "x", "__MACOSX/._links.csv": "x"}
        ),
    ],
)
def test_compression_is_told_from_the_content(write, pack):
    packed = pack(HEADED.encode())
    assert weights(write(packed)) == WEIGHTS
    with pytest.raises(InputError, match="damaged"):
        read(write(packed[:-20]))


def test_a_konect_archive_gives_its_links_and_direction(write, tmp_path):
    write("% asym positive\n% 3 3 3\n1 2 1 99\n2 3 1 99\n1 2 1 98\n", "calls/out.calls")
    write("name: calls\n", "calls/meta.calls")
    with tarfile.open(tmp_path / "calls.tar.bz2", "w:bz2") as tar:
        tar.add(tmp_path / "calls", "calls")
    assert weights(tmp_path / "calls.tar.bz2", directed=None) == {("1", "2"): 2, ("2", "3"): 1}


def test_the_two_sides_of_a_bipartite_konect_file_stay_apart(write):
    assert set(read(write("% bip unweighted\n1 1\n1 2\n"))[0]) == {"left:1", "right:1", "right:2"}


def test_a_workbook_is_read_as_its_author_sees_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("calls")
    for row in (["Calls"], [], ["Source", "Target", "Weight"], *LINKS):
        sheet.append([None, *(7 if cell == "007" else cell for cell in row)])
    for cell in (*sheet["B"], *sheet["C"]):
        cell.number_format = "000"
    book.save(tmp_path / "calls.xlsx")
    assert weights(tmp_path / "calls.xlsx") == WEIGHTS
    book.copy_worksheet(sheet)
    book.save(tmp_path / "calls.xlsx")
    with pytest.raises(InputError, match="Choose one with sheet"):
        read(tmp_path / "calls.xlsx")
    assert weights(tmp_path / "calls.xlsx", sheet="calls") == WEIGHTS


def test_parquet_columns_may_be_numbers_or_categories(tmp_path):
    frame = pd.DataFrame(LINKS, columns=["src", "dst", "weight"], index=list("abcde"))
    frame.astype({"src": "category"}).to_parquet(tmp_path / "a.parquet")
    pd.DataFrame({"u": [1, 20], "v": [20.0, 3.0]}).to_parquet(tmp_path / "b.parquet")
    pd.DataFrame({"u": [1, 20], "v": [20, None]}).to_parquet(tmp_path / "c.parquet")
    assert weights(tmp_path / "a.parquet") == WEIGHTS
    assert weights(tmp_path / "b.parquet") == {("1", "20"): 1, ("20", "3"): 1}
    with pytest.raises(InputError, match="row 2: the node in column 'v' is missing"):
        read(tmp_path / "c.parquet")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("007,7\n7,1e3\n1e3,1000\nnull,7.0\n", ["007|7", "7|1e3", "1e3|1000", "null|7.0"]),
        ("#one,#two\n#two,%three\n", ["#one|#two", "#two|%three"]),
        ("#FromNodeId\tToNodeId\n1\t2\n#end\n", ["1|2"]),
        ("#my network\n1 2\n2 3\n", ["1|2", "2|3"]),
        ("My small network\n1 2\n2 3\n", ["1|2", "2|3"]),
        ('from,to\n" a","b, ""c"""\n5" nail,a\n', [' a|b, "c"', '5" nail|a']),
        (
            "New York,San José\nSan José,Lima Centro\n",
            ["New York|San José", "San José|Lima Centro"],
        ),
        (
            "Lima, Peru;Quito, Ecuador\nQuito, Ecuador;Cali\n",
            ["Lima, Peru|Quito, Ecuador", "Quito, Ecuador|Cali"],
        ),
        ("gene_a,gene_b\nTP53,MDM2\n", ["TP53|MDM2"]),
        ("n1,n2\nn3,n4\n", ["n1|n2", "n3|n4"]),
        ("a,b\nc,d\n", ["a|b", "c|d"]),
        ("one,other\n1,2\n", ["1|2"]),
        ("1\t2 5\n2\t3 5\n", ["1|2", "2|3"]),
        ("id,x,y,time\n0,a,b,5\n1,b,c,6\n", ["a|b", "b|c"]),
        ("1 2 3\n2 3 1\n3 1 2\n", ["1|2", "2|3", "3|1"]),
    ],
)
def test_labels_stay_as_typed_and_headers_are_no_links(write, text, links):
    assert sorted("|".join(link) for link in read(write(text), directed=True)[0].edges) == sorted(
        links
    )


@pytest.mark.parametrize(
    ("text", "option", "settled", "links"),
    [
        ("Rome,Oslo\nLima,Cali\n", "header", {"header": False}, 2),
        ("Rome,Oslo\nLima,Cali\n", "header", {"header": True}, 1),
        ("120 1 2\n100 2 3\n140 1 3\n160 1 2\n", "format, or columns", {"columns": ["2", "3"]}, 3),
        ("p,q,r,s\n1,2,3,4\n2,3,4,1\n", "columns", {"columns": ["Q", "s", "p"]}, 2),
        ("from,to,kg,euro\na,b,1,2\n", "columns", {"columns": ["from", "to", "kg"]}, 1),
        ("from;to;weight\na;b;1.250\n", "decimal", {"decimal": ","}, 1),
        ('from,to,weight\na,b,"1,250"\n', "decimal", {"decimal": "."}, 1),
        (",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\n", "directed", {"directed": False}, 3),
        ("Омск,Тула\nТула,Уфа\n".encode("cp1251"), "encoding", {"encoding": "cp1251"}, 2),
        ("a,b\nb,c\n".encode("utf-16-le"), "encoding", {"encoding": "utf-16-le"}, 2),
        (HEADED.encode("utf-16-be"), "encoding", {"encoding": "utf-16-be"}, 5),
        ("a:b\nb:c\n", "separator", {"separator": ":"}, 2),
        ("Łódź,Oslo\nOslo,Ťa\n".encode("cp1250"), "encoding", {"encoding": "cp1250"}, 2),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(write, text, option, settled, links):
    with pytest.raises(InputError, match=f"[Ss]et(ting)? {option}"):
        read(write(text), weighted=True)
    assert len(read(write(text), weighted=True, **settled)[0].edges) == links


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("c", "the node in column 'target' is missing"),
        (",c,1", "the node in column 'source' is missing"),
        ("Lima, Peru,c,1", "4 cells, where the table has 3"),
        ('"c,d,1', "a quote is not closed"),
        ("c,d,-2", "the weight -2 is negative"),
        ("c,d,", "the weight is missing"),
        *(
            (f"c,d,{cell}", f"the weight '{cell}' is not a finite")
            for cell in ("nan", "inf", "1e999", "x")
        ),
    ],
)
def test_a_bad_row_is_refused_with_its_line(write, row, cause):
    with pytest.raises(InputError, match=f"network.csv, line 5: {cause}"):
        read(write(f"# calls\nsource,target,weight\na,b,1\n\n{row}\nb,c,1\n"), weighted=True)


@pytest.mark.parametrize("text", ["", "\n\n", "# nothing\n", "source,target\n", "a,b,0\n"])
def test_a_file_without_links_is_refused(write, text):
    with pytest.raises(InputError, match="no links"):
        read(write(text), weighted=True)


def test_one_line_tells_how_the_file_was_read(write):
    path = write("# Directed graph\nfrom,to,weight\na,b,1\nb,a,2\nb,b,4\nb,c,0\n")
    assert read(path)[1] == (
        "file: 3 nodes, 3 links, directed, 0 repeats merged, 1 self-loop, 1 isolated node; "
        "edge list in columns 'from' and 'to'; weights from column 'weight'; "
        "1 row of weight 0 dropped"
    )
    assert read(path, weighted=False, directed=False)[1] == (
        "file: 3 nodes, 3 links, undirected, 1 repeat merged, 1 self-loop, 0 isolated nodes; "
        "edge list in columns 'from' and 'to'; column 'weight' ignored"
    )
    assert weights(path, directed=False) == {("a", "b"): 3, ("b", "b"): 4}


def test_labels_that_only_look_alike_are_pointed_out(write):
    graph, summary = read(write("Zo\u00eb,a\nZoe\u0308,a\n"))
    assert len(graph) == 3
    assert summary.endswith("differ only in how accents are stored (2 labels in all)")


def test_a_weight_column_is_not_taken_for_nodes(write):
    with pytest.raises(InputError, match="A link needs two"):
        read(write("target,weight\na,1\nb,2\n"))


def test_gephis_types_set_the_direction_row_by_row(write):
    path = write("Type,Target,Source\nDirected,b,a\nUndirected,c,b\n")
    assert set(read(path)[0].edges) == {("a", "b"), ("b", "c"), ("c", "b")}
    assert not read(write("Source,Target,Type\na,b,Undirected\n"))[0].is_directed()


def test_shuffling_rows_changes_no_bit(write):
    generator = random.Random(1)
    labels = [*map(str, range(12)), "007", "n2", "n10", "N2"]
    lines = [
        f"{generator.choice(labels)},{generator.choice(labels)},{generator.random()}\n"
        for _ in range(400)
    ]
    digests = set()
    for _ in range(5):
        generator.shuffle(lines)
        network = from_file(path=write("".join(lines)), weighted=True, directed=False)
        digests.add(encode(network).digest)
    assert len(digests) == 1
    assert network.labels.to_pylist()[6:] == [
        "6",
        "007",
        "7",
        "8",
        "9",
        "10",
        "11",
        "N2",
        "n2",
        "n10",
    ]
