"""Files that could be mistaken for another kind: each is read rightly, or ends in a question."""

import ast
import csv
import re

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.errors import InputError
from tests.reading.reading import read, weights

KITE = "a-b a-c b-c c-d"
NUMBERED = "1-2 1-3 2-3 3-4"
SIDES = "p-x p-y q-y r-z"
# Each text, with its links. A > marks a directed one.
CASES = {
    "sif with spaces in names": ("a 1\tpd\tb\tc\nb\tpd\tc\nc\tpd\td\ne\n", "a 1-b|a 1-c|b-c|c-d"),
    "metis with an isolated node": ("5 4\n2 3\n1 3\n1 2 4\n3\n\n", NUMBERED),
    "metis with node weights": ("4 4 10\n9 2 3\n9 1 3\n8 1 2 4\n7 3\n", NUMBERED),
    "counts above an edge list": ("4 5\n1 2\n1 3\n2 3\n3 4\n1 2\n", NUMBERED),
    "sizes above a pattern": ("% x\n4 4 4\n1 2\n3 1\n2 3\n3 4\n", "1>2 3>1 2>3 3>4"),
    "dl node list": (
        "DL n = 4, format = nl1\nlabels embedded:\ndata:\na b c\nb c\nc d\n",
        "a>b a>c b>c c>d",
    ),
    "dl lower half": (
        "dl n 4 format lowerhalf diagonal absent\nlabels:\na b\nc d\ndata:\n1\n1 1\n0 0 1\n",
        KITE,
    ),
    "dl embedded matrix": (
        "dl n=4\nlabels embedded\ndata:\na b c d\na 0 1 1 0 b 1 0 1 0\nc 1 1 0 1\nd 0 0 1 0",
        KITE,
    ),
    "dl two modes": (
        "dl nr=3 nc=3\nrow labels:\np q r\ncolumn labels:\nx y z\ndata:\n1 1 0\n0 1 0\n0 0 1\n",
        SIDES,
    ),
    "dot groups": (
        '/* x */ strict graph {\n a -- {b c:n}; rankdir=LR\n subgraph s { b -- "c" } c--d [w=1,] }',
        KITE,
    ),
    "gdf with quotes": (
        "nodedef>name,x DOUBLE\n'a',1\nedgedef>node1,node2,label\na,b,'x, y'\na,c\nb,c\nc,d\n",
        KITE,
    ),
    "vna with two relations": (
        "*Tie Data\nFROM TO kin work\na b 1 0\nb c 0 0\nc a 0 2\n",
        "a>b c>a",
    ),
    "lgl with numbers": ("# 1\n2\n3\n# 2\n3\n# 3\n4\n", NUMBERED),
    "comments between links": ("# one\n1 2\n1 3\n# two\n2 3\n3 4\n", NUMBERED),
    "dimacs arcs": ("p sp 3 2\na 1 2 7\nc more\na 3 2 9\n", "1>2 3>2"),
    "d3 by place": (
        '{"nodes":[{"name":"a"},{"name":"b"},{"name":"c"}],"links":[{"source":2,"target":0}]}',
        "a-c",
    ),
    "cytoscape list": (
        '[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"source":"a","target":"b"}}]',
        "a-b",
    ),
    "json pairs": ('[["a","b"],["a","c"],["b","c"],["c","d"]]', KITE),
    "adjacency with colons": ("a: b c\nb: c\nc: d\nd:\n", KITE),
    "adjacency from a spreadsheet": ("node;neighbours;;\na;b;c;\nb;a;c;\nc;a;b;d\nd;c;;\n", KITE),
    "adjacency of a ring": ("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", "1-2 2-3 3-4 1-4"),
    "an optional weight": ("1 2\n1 3 0.5\n2 3\n3 4 7\n", NUMBERED),
    "triples with commas": ("a,likes,b\na,sees,c\nb,likes,c\nc,likes,d\n", KITE),
    "subject and object": (
        "object;predicate;subject\nb;p;a\nc;p;a\nc;q;b\nd;q;c\n",
        "a>b a>c b>c c>d",
    ),
    "arrows": ("a -> b\nb -> c\n", "a>b b>c"),
    "weight in the middle": ("a 0.5 b\na 1.5 c\nb 0.5 c\nc 2.5 d\n", KITE),
    "dated contacts": ("2020-01-02,a,b\n2020-01-01,a,c\n2020-01-03,b,c\n2020-01-03,c,d\n", KITE),
    "timed contacts": ("100 1 2\n120 1 3\n140 2 3\n160 3 4\n180 1 2\n", NUMBERED),
    "named layers": (
        "bus\ta\tb\nbus\ta\tc\nbus\tb\tc\nrail\tb\tc\nrail\tc\td\nrail\te\tf\n",
        KITE + " e-f",
    ),
    "numbered rows": ("0,a,b\n1,a,c\n2,b,c\n3,c,d\n", KITE),
    "from and to as years": (
        "from,to,firm_a,firm_b\n1990,1995,a,b\n1991,1999,a,c\n1995,1999,b,c\n1980,1990,c,d\n",
        KITE,
    ),
    "start and end as dates": (
        "who,whom,start,end\na,b,1.2.2020,3.2.2020\nb,c,1.2.2020,4.2.2020\n",
        "a>b b>c",
    ),
    "gephi in german": ("Source;Target;Type\na;b;Gerichtet\nb;c;Ungerichtet\n", "a>b b>c c>b"),
    "two-mode table": ("plant\tx\ty\tz\np\t3\t1\t0\nq\t0\t2\t0\nr\t0\t0\t9\n", SIDES),
    "two-mode list": (
        "user_id,movie_id,rating\n1,1,5\n1,2,3\n2,1,4\n",
        "movie_id:1-user_id:1 movie_id:2-user_id:1 movie_id:1-user_id:2",
    ),
    "matrix with numbers as labels": (
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
        NUMBERED,
    ),
    "infomap's own ids": ('*Vertices 3\n10 "a"\n20 "b"\n35 "c"\n*Links\n10 35\n', "a-c"),
    "a date and a time": ("2020-01-01 10:00 a b\n2020-01-01 10:05 b c\n", "a-b b-c"),
    "r's headings": (",Ann.Lee,X7,c\nAnn Lee,0,1,0\n7,1,0,1\nc,0,1,0\n", "7-Ann Lee|7-c"),
    "two modes with numbered rows": (",e,f,g\n1,0,1,1\n2,1,0,0\n3,1,0,0\n", "1-f 1-g 2-e 3-e"),
    "a survey": ("name,friend1,friend2\na,b,c\nb,a,c\nc,a,b\nd,c,\ne,,\n", KITE),
    "pandas' headings": ("0,1\na,b\na,c\nb,c\nc,d\n", KITE),
    "bait and prey": ("bait,prey\nab,cd\ncd,ef\n", "ab>cd cd>ef"),
    "graphology": ('{"options":{"type":"directed"},"edges":[{"source":"b","target":"a"}]}', "b>a"),
    "muxviz": (
        "1 1 2 1 1\n1 1 3 1 1\n2 2 3 2 1\n3 2 4 2 1\n3 1 3 2 5\n1 2 2 2 1\n",
        NUMBERED,
    ),
    "a markdown table": ("| source | target |\n|---|---|\n| a | b |\n| b | c |\n", "a-b b-c"),
}


def shown(graph):
    if graph.is_directed():
        return {f"{u}>{v}" for u, v in graph.edges}
    return {"-".join(sorted(link)) for link in graph.edges}


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("case", CASES)
def test_the_content_tells_the_format(write, case, end):
    text, links = CASES[case]
    # Neither a missing weight nor a pick that is not returned has a bearing on the format.
    left_out = {"an optional weight": {"weighted": False}, "a survey": {"directed": False}}
    graph, _ = read(write(text.replace("\n", end), "data.txt"), **left_out.get(case, {}))
    assert shown(graph) == set(links.split("|" if "|" in links else " "))


RING = "".join(f"{u} {(u + 1) % 12} {(u + 5) % 12}\n" for u in range(12))


@pytest.mark.parametrize(
    ("text", "question", "answer", "links"),
    [
        (RING, 'format="edges".*format="adjacency_list"', {"format": "adjacency_list"}, 24),
        (RING, "first linking '0' to '1'", {"format": "edges", "weighted": False}, 12),
        ("a b c\na c b d\nb a c d a\n", 'format="trajectories"', {"format": "trajectories"}, 8),
        (
            "gene,target,source\na,x,db\nb,x,db\n",
            r'columns=\["gene", "target"]',
            {"columns": ["gene", "target"]},
            2,
        ),
        (
            ",a,b,x\na,0,1,1\nb,1,0,0\nc,0,1,0\n",
            "not 'c', 'x'. Set two_mode",
            {"two_mode": True},
            4,
        ),
        (
            "*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 3\n*Arcs\n1 2\n2 3\n",
            "'a', 'b'. Choose one with sheet",
            {"sheet": "b"},
            2,
        ),
        (
            "node,age\na,3\nb,4\nc,4\nd,5\ne,6\n",
            'a row per node. Set format="edges"',
            {"format": "edges"},
            5,
        ),
        (
            "".join(f"{x} {x / 7:.2f}\n" for x in range(10, 16)),
            "holds measurements",
            {"format": "edges"},
            6,
        ),
    ],
)
def test_a_question_names_the_option_that_answers_it(write, text, question, answer, links):
    with pytest.raises(InputError, match=question):
        read(write(text))
    assert len(read(write(text), **answer)[0].edges) == links


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,weight\na,b,1\nb,c,2\nTotal,,3\n", "line 4: .* row of totals"),
        ("from,to,km\nplace,place,km\na,b,1\nb,c,2\n", "line 2: .* row of units"),
        ("from,to,km\n,,(km)\na,b,1\nb,c,2\n", "line 2: .* row of units"),
        (",a,b,Sum\na,0,1,1\nb,1,0,1\nSum,1,1,2\n", "totals"),
        ("a,b\nb,c\nc,d\0\0\n", "line 3: NUL bytes"),
        ("<!DOCTYPE html><html>", "web page"),
        (b"\xe2\x9b\xbe gt\x01", "graph_tool.*out.graphml"),
        (
            "digraph { a -> {"
            + " ".join(map(str, range(2000)))
            + "} -> {"
            + " ".join(map(str, range(2000)))
            + "} }",
            "past the limit",
        ),
        ("*Vertices 4 2\n*Edges\n1 3\n1 2\n", "line 4: a link within one of the two modes"),
        (",x,y,All\na,0,1,1\nb,1,0,1\nAll,1,1,2\n", "totals"),
        ("from,to\na,b\nb,c\nSource: a survey,\n", "line 4: .* footnote"),
        ("0 2\n1 {}\n2 {}\n1 0\n2 0\n", "multiline adjacency list"),
        ("1 A\n2 B\n#\n1 2\n", "TGF"),
        ("Here it is:\r\n\r\n```csv\r\nsource,target\r\na,b\r\n```\r\n", "Markdown code fence"),
    ],
    ids=range(14),
)
def test_what_is_no_link_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


@pytest.mark.parametrize(
    "heading", ["synapse_id", "layer", "edgeID", "Time (s)", "startTime", "Year"]
)
def test_an_id_a_layer_or_a_time_is_no_weight(write, heading):
    assert weights(write(f"source,target,{heading}\na,b,7\na,b,9\n")) == {("a", "b"): 2}
    assert weights(write(f"source,target,{heading},n\na,b,7,5\n")) == {("a", "b"): 5}


def test_contacts_weigh_by_their_number_and_string_by_its_combined_score(write):
    contacts = "20 1 2 7 7\n40 1 2 7 7\n40 2 3 7 8\n60 3 1 8 7\n"
    assert weights(write(contacts)) == {("1", "2"): 2, ("2", "3"): 1, ("3", "1"): 1}
    assert weights(write("1 2 1500000003\n1 2 1500000060\n2 3 1500000099\n"))["1", "2"] == 2
    string = "protein1 protein2 fusion combined_score\n9.A 9.B 0 700\n9.B 9.A 0 700\n"
    assert weights(write(string), directed=None) == {("9.A", "9.B"): 700}


def test_labels_that_differ_by_case_or_a_full_stop_get_a_note(write):
    assert "'ADA', 'Ada.' differ only in case" in read(write("source,target\nADA,b\nAda.,b\n"))[1]


def test_gephis_type_in_a_language_that_we_do_not_know_is_a_question(write):
    with pytest.raises(InputError, match="'suunnattu' under 'Type' is no direction"):
        read(write("Source,Target,Type\na,b,Suunnattu\n"))


def test_the_hard_reference_inputs_read_as_expected_with_few_questions(reference):
    folder, asked = reference / "inputs" / "hard", {}
    with (folder / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        path, flags = folder / case["file"], case["options"]
        options = {"weighted": "--weighted" in flags, "directed": "--directed" in flags or None}
        try:
            graph = mec.read_network(path, **options)
        except InputError as error:
            asked[path.suffix] = case["may_ask"]
            if not (answer := re.search(r"Set columns=(\[.*?])", str(error))):
                continue
            graph = mec.read_network(path, columns=ast.literal_eval(answer[1]))
        top = max(graph, key=lambda node, graph=graph: graph.degree(node, "weight"))
        found = len(graph), len(graph.edges), "yes" if graph.is_directed() else "no", top
        assert [*map(str, found)] == [
            case[k] for k in ("nodes", "links", "directed", "top_degree_node")
        ]
    assert len(cases) >= 45
    assert asked == {".csv": "yes", ".gt": "yes"}


@pytest.mark.parametrize(
    "date", ["2021/03/0{}", "{} March 2021", "Mar {}, 2021", "0{}-Mar-21", "3/{}/21", "day {}"]
)
def test_start_and_end_beside_a_pair_of_nodes_are_when_a_link_held(write, date):
    pairs = ["a,b", "a,c", "b,c", "c,d"]
    rows = [f'{p},"{date.format(i + 1)}","{date.format(i + 5)}"' for i, p in enumerate(pairs)]
    graph = mec.read_network(write("\n".join(["person1,person2,start,end", *rows])))
    assert sorted(map(sorted, graph.edges)) == [pair.split(",") for pair in pairs]


@pytest.mark.parametrize("steps", [10, 25, 30, 40, 100])
def test_small_sorted_times_are_no_nodes(write, steps):
    links, draw = np.array(nx.karate_club_graph().edges), np.random.default_rng(steps).integers
    rows = np.column_stack((np.sort(draw(steps, size=900)), links[draw(78, size=900)]))
    graph, _ = read(write("\n".join(" ".join(map(str, row)) for row in rows)))
    assert shown(graph) == {"-".join(sorted(map(str, row[1:]))) for row in rows}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("source,target,weight\na,b,1\na,c,0\n", "1 row of weight 0 dropped"),
        ("source,target\n1,2.0\n2,3.0\n", "'2', '2.0' differ only in a final .0"),
        ("from,to,n\na,b,3\na,Total,3\nb,c,1\n", "'Total' may come from rows of totals"),
    ],
)
def test_what_may_not_be_meant_gets_a_note(write, text, note):
    assert note in read(write(text))[1]


def test_a_two_mode_matrix_stays_undirected_as_one_network(write):
    graph, summary = read(write(CASES["two-mode table"][0]), two_mode=False)
    assert shown(graph) == set(SIDES.split())
    assert "two modes" not in summary


def test_a_sif_file_may_have_a_header(write):
    assert shown(read(write("NODE_A\tTYPE\tNODE_B\na\tpp\tb\n", "x.sif"))[0]) == {"a-b"}


@pytest.mark.parametrize("turned", [False, True])
def test_an_array_of_pairs_is_no_matrix(tmp_path, turned):
    pairs = np.array([[1, 2], [1, 3], [2, 3], [3, 4]])
    np.save(tmp_path / "a.npy", pairs.T if turned else pairs)
    with pytest.raises(InputError, match='format="edges"'):
        read(tmp_path / "a.npy")
    assert shown(read(tmp_path / "a.npy", format="edges")[0]) == set(NUMBERED.split())
