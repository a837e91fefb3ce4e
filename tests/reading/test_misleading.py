"""Files that lead a guess astray: each is read rightly, or refused with the option that helps."""

import csv
import json
import re
import subprocess
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import mec_experiments as mec
from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Evidence
from tests.reading.reading import read, weights
from tests.reading.test_choosing import KITE, NUMBERED, shown

KARATE = nx.karate_club_graph()
separators = pytest.mark.parametrize("separator", [",", ";", "\t"])


def table(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def links_of(path, **options):
    return shown(read(path, **options)[0])


def undirected(pairs):
    return {"-".join(sorted(map(str, pair))) for pair in pairs}


def test_the_misleading_reference_inputs_read_as_expected(reference):
    folder = reference / "inputs" / "misleading"
    with (folder / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    answers = {
        "two_kinds_of_id.tsv": {"two_mode": True},
        "contacts_times_like_ids.dat": {"format": "contacts"},
        "adjacency_list_header.csv": {"directed": False},
    }
    assert len(cases) >= 15
    for case in cases:
        path, options = folder / case["file"], {"weighted": "weighted" in case["options"]}
        answer = answers.get(case["file"], {})
        cause = case["must_refuse_naming"] or "".join(answer) or {".tntp": "TNTP"}.get(path.suffix)
        if cause:
            assert case["must_refuse_naming"] or case["may_ask"] == "yes"
            with pytest.raises(InputError) as refusal:
                mec.read_network(path, **options)
            assert cause in str(refusal.value).replace(path.name, "")
            if not answer:
                continue
        by_role = {"directed": False} if case["file"] == "ends_named_by_role.csv" else {}
        graph = mec.read_network(path, **options, **answer, **by_role)
        expected = int(case["nodes"]), int(case["links"]), case["directed"] == "yes"
        assert (len(graph), len(graph.edges), graph.is_directed()) == expected, case


@separators
@pytest.mark.parametrize("name", ["{}", "pupil {}"])
@pytest.mark.parametrize("heading", ["choice{}", "Best friend {}", "Q7_{}", "nom.{}"])
@pytest.mark.parametrize("ragged", [False, True])
def test_numbered_headings_over_nominations_are_no_nodes(write, separator, name, heading, ragged):
    picks = {u: [(u + step) % 30 for step in (1, 4, 9)][: 3 - ragged * (u % 3)] for u in range(30)}
    rows = [[*map(name.format, (u, *vs)), *[""] * (3 - len(vs))] for u, vs in picks.items()]
    text = table([["who", *map(heading.format, (1, 2, 3))], *rows], separator)
    expected = undirected(map(name.format, (u, v)) for u in picks for v in picks[u])
    assert links_of(write(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "id,sex,pick1,pick2\n1,F,2,3\n2,M,3,NA\n3,F,4,NA\n4,M,NA,NA\n",
        "id,first choice,second choice\n1,2,3\n2,3,\n3,4,\n4,,\n",
        "id,pick1,pick2,pick3\n1,2,3,0\n2,3,0,0\n3,4,1,0\n4,3,0,0\n",
        "id,1,2,3\n1,2,3,\n2,3,,\n3,4,1,2\n4,,,\n",
        "pupil,likes,admires,helps\n1,2,3\n2,3\n3,4,1,2\n4\n",
    ],
)
def test_only_the_nominations_of_a_survey_are_links(write, text):
    assert links_of(write(text), directed=False) == set(NUMBERED.split())


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_nominations_may_come_from_a_workbook_or_parquet(tmp_path, suffix):
    rows = [["a", 9, None, "b", "c"], ["b", 8, "c", None, None], ["c", 9, "d", "a", None]]
    frame = pd.DataFrame(rows, columns=["id", "age", "pick1", "pick2", "pick3"])
    path = tmp_path / f"survey.{suffix}"
    (frame.to_excel if suffix == "xlsx" else frame.to_parquet)(path, index=False)
    assert links_of(path, directed=False) == set(KITE.split())


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("name", ["{}", "{}00", "v{}"])
@pytest.mark.parametrize("counts", [(34, 78), (78, 34)])
@pytest.mark.parametrize("weight", [(), (2.5,)])
def test_a_first_row_of_counts_is_no_link(write, separator, name, counts, weight):
    pairs = [(name.format(u + 1), name.format(v + 1)) for u, v in KARATE.edges]
    path = write(table([counts, *((*pair, *weight) for pair in pairs)], separator))
    assert weights(path) == dict.fromkeys(pairs, weight[0] if weight else 1)


ALL_PAIRS = [(u, v, int(f"{u}-{v}" in KITE)) for u, v in combinations("abcd", 2)]
QUESTIONS = {
    "counts that are labels too": (
        "3,2\n1,2\n2,3\n",
        "numbers of nodes and links. Set header",
        [({"header": True}, "1-2 2-3"), ({"header": False, "directed": True}, "3>2 1>2 2>3")],
    ),
    "counts with nodes that have no link": (
        "9 2\na b\nb c\n",
        "Set header",
        [({"header": True}, "a-b b-c")],
    ),
    "two picks each": (
        "pupil,pick1,pick2\n1,2,3\n2,3,1\n3,4,1\n4,3,2\n",
        'format="adjacency_list"',
        [({"format": "adjacency_list"}, NUMBERED + " 2-4"), ({"format": "edges"}, "2-3 1-3 1-4")],
    ),
    "three authors": (
        "paper,author1,author2,author3\nP,a,b,c\nQ,b,c,d\nR,a,d,e\n",
        "Set columns",
        [({"columns": ["author1", "author3"]}, "a-c b-d a-e")],
    ),
    "unknown headings over neighbours": (
        "pupil,likes,helps\nAnn,Bo,Cy\nBo,Cy\nCy,Di,Ann,Bo\nDi\n",
        "Set header",
        [({"header": True}, "Ann-Bo Ann-Cy Bo-Cy Cy-Di")],
    ),
    "two kinds of id": (
        "shopId;toyId\n1;2\n2;3\n1;3\n",
        "Set two_mode",
        [
            ({"two_mode": True}, "shopId:1-toyId:2 shopId:2-toyId:3 shopId:1-toyId:3"),
            ({"two_mode": False}, "1-2 2-3 1-3"),
        ],
    ),
    "the lower triangle": (
        "4 4 4\n2 1 5\n3 1 5\n3 2 5\n4 3 5\n",
        "one triangle.*Set directed",
        [({"directed": False}, NUMBERED), ({"directed": True}, "2>1 3>1 3>2 4>3")],
    ),
    "the upper triangle": (
        "% x\n4 4 4\n1 2\n1 3\n2 3\n3 4\n",
        "one triangle.*Set directed",
        [({"directed": False}, NUMBERED), ({"directed": True}, "1>2 1>3 2>3 3>4")],
    ),
    "letters in two cases": (
        ",A,B\na,1,1\nb,0,1\n",
        "only in case. Set two_mode",
        [
            ({"two_mode": True}, "A-a B-a B-b"),
            ({"two_mode": False, "directed": True}, "a>a a>b b>b"),
        ],
    ),
    "all pairs with two ties": (
        table([("i", "j", "kin", "work"), *((u, v, tie, 1 - tie) for u, v, tie in ALL_PAIRS)]),
        r"""every pair.*'kin', 'work'. Set columns=\["i", "j", "kin"]""",
        [({"columns": ["i", "j", "kin"]}, KITE), ({"columns": ["i", "j", "work"]}, "a-d b-d")],
    ),
    "all pairs with yes and no": (
        table([("from", "to", "met"), *((u, v, ["No", "Yes"][tie]) for u, v, tie in ALL_PAIRS)]),
        r'Set columns=\["from", "to", "met"]',
        [({"columns": ["from", "to", "met"]}, KITE), ({"columns": ["1", "2"]}, KITE + " a-d b-d")],
    ),
    "all pairs without a header": (
        table([(u, v, ["no", "yes"][tie]) for u, v, tie in ALL_PAIRS], " "),
        r'Set columns=\["1", "2", "3"]',
        [({"columns": ["1", "2", "3"]}, KITE)],
    ),
    "all pairs within classes": (
        table(
            [("ego", "alter", "tie")]
            + [
                (u, v, int(u in "ax"))
                for group in ("abc", "xyz")
                for u, v in permutations(group, 2)
            ]
        ),
        "Set columns",
        [({"columns": ["ego", "alter", "tie"]}, "a-b a-c x-y x-z")],
    ),
    "all pairs of two modes": (
        "plant,bee,visits\np,x,3\np,y,0\nq,x,0\nq,y,2\n",
        "Set columns",
        [({"columns": ["plant", "bee", "visits"]}, "p-x q-y")],
    ),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_each_answer_to_a_question_settles_it(write, case):
    text, question, answers = QUESTIONS[case]
    path = write(text)
    with pytest.raises(InputError, match=question):
        read(path)
    for options, links in answers:
        assert links_of(path, **{"directed": False} | options) == set(links.split())


@pytest.mark.parametrize("header", [("recipe", "spice"), ("firm_id", "patent_id")])
@pytest.mark.parametrize(
    "sizes", [(8, 5, 20), (300, 40, 900), (200, 200, 3000), (90, 5000, 60_000)]
)
def test_sides_that_are_numbered_apart_are_not_merged(write, header, sizes):
    left, right, rows = sizes
    pairs = np.random.default_rng(1).integers(1, (left + 1, right + 1), size=(rows, 2))
    path = write(table([header, *pairs]))
    with pytest.raises(InputError, match="Set two_mode"):
        read(path)
    assert len(read(path, two_mode=True)[0]) == len({*pairs[:, 0]}) + len({*pairs[:, 1]})


@pytest.mark.parametrize(
    "header",
    [
        "user_id,friend_id",
        "follower_id,followed_id",
        "parent_id,child_id",
        "ant_id,other_ant_id",
        "winner,loser",
        "id1,id2",
        "u,v",
    ],
)
def test_headings_of_one_kind_raise_no_question(write, header):
    assert links_of(write(table([[header], *KARATE.edges])), directed=False) == undirected(
        KARATE.edges
    )


@pytest.mark.parametrize("heading", ["directed", "Directed", "is_directed", "isDirected"])
@pytest.mark.parametrize(("yes", "no"), [("true", "false"), ("1", "0"), ("Yes", "No"), ("T", "F")])
def test_a_column_says_which_links_are_directed(write, heading, yes, no):
    mixed = write(f"source,target,{heading}\na,b,{yes}\nb,c,{no}\n")
    assert weights(mixed, directed=None) == {("a", "b"): 1, ("b", "c"): 1, ("c", "b"): 1}
    assert links_of(write(f"source,target,{heading}\nb,a,{no}\n")) == {"a-b"}


def test_a_saved_triangle_may_be_half_of_a_network(tmp_path):
    sparse.save_npz(tmp_path / "a.npz", sparse.triu(nx.to_scipy_sparse_array(KARATE)))
    with pytest.raises(InputError, match="Set directed"):
        read(tmp_path / "a.npz")
    assert len(read(tmp_path / "a.npz", directed=False)[0].edges) == 78


@pytest.mark.parametrize(
    "text",
    [
        repr(nx.node_link_data(KARATE, edges="links")),
        repr(nx.to_dict_of_lists(KARATE)),
        repr(list(KARATE.edges)),
        repr(KARATE.edges),
        "[['a', 'b'],\n ['b', 'c']]",
        "\ufeff[{'source': 'a', 'target': 'b'}]",
        "{\n  nodes: [{id: 1}],\n  links: []\n}",
        'var graph = {"links": [{"source": 1, "target": 2}]};',
    ],
    ids=range(8),
)
def test_printed_data_is_not_taken_for_a_table(write, text):
    with pytest.raises(InputError, match=r"not JSON.*json\.dump"):
        read(write(text))


@pytest.mark.parametrize("labels", [("[a]", "[b]"), ("(0, 1)", "(1, 1)"), ("{a}", "{b}")])
def test_labels_in_brackets_are_no_printed_data(write, labels):
    text = table([labels, labels[::-1]], "\t")
    assert links_of(write(text)) == undirected([labels])


@separators
@pytest.mark.parametrize("rows", [6, 400])
@pytest.mark.parametrize(
    "header",
    [
        "Town,Height,Schools,Parks",
        "id,Schools,Parks",
        "Town,Schools,Parks",
        "Town,Coast,Airport",
        "id,Height,Coast",
        "Town,Height,Score",
        "Height,Schools,Parks",
    ],
)
def test_a_table_of_attributes_is_no_network(write, separator, rows, header):
    draw = np.random.default_rng(2).integers
    cells = {
        "Town": [f"town {chr(97 + row % 26)}{row}" for row in range(rows)],
        "id": range(100, 100 + rows),
        "Height": draw(20, 90, rows),
        **{name: draw(1, 5, rows) for name in ("Schools", "Parks", "Score")},
        **{name: np.array(["yes", "no"])[draw(0, 2, rows)] for name in ("Coast", "Airport")},
    }
    names = header.split(",")
    text = table([names, *zip(*(cells[name] for name in names), strict=True)], separator)
    with pytest.raises(InputError, match="columns"):
        read(write(text))


@pytest.mark.parametrize(
    "header", [",ANN LEE,BO,ZOË", "name,ann_lee,bo,zoe", ",Ann Lee,bo,Zoë", ",AnnLee,Bo,Zoë"]
)
def test_a_matrix_may_spell_its_columns_a_little_differently(write, header):
    path = write(f"{header}\nBo,2,0,0\nAnn Lee,0,2,3\nZoë,3,0,0\n")
    graph, summary = read(path, weighted=True)
    assert dict(graph.degree(weight="weight")) == {"Ann Lee": 5, "Bo": 2, "Zoë": 3}
    assert "spelled a little differently" in summary


def test_labels_that_differ_in_case_within_a_side_stay_apart(write):
    assert links_of(write(",ab,AB,c\nAB,1,0,0\nab,0,1,1\nc,1,0,0\n")) == {"AB-ab", "ab-c"}


def save_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


@pytest.mark.parametrize("save", [nx.write_graphml, nx.write_gml, nx.write_gexf, save_json])
def test_numeric_attributes_are_weights_only_if_there_is_no_choice(tmp_path, save):
    graph, path = nx.DiGraph(), tmp_path / "network"
    graph.add_edge("a", "b", minutes=7.5, year=2020, kind="call")
    graph.add_edge("b", "c", minutes=2.0, year=2021, kind="call")
    save(graph, path)
    assert weights(path) == {("a", "b"): 7.5, ("b", "c"): 2}
    nx.set_edge_attributes(graph, 3, "calls")
    save(graph, path)
    with pytest.raises(InputError, match=r"'calls', 'minutes' holds weights.*Set columns"):
        weights(path)
    assert weights(path, columns=["source", "target", "calls"]) == {("a", "b"): 3, ("b", "c"): 3}
    assert not nx.is_weighted(read(path)[0])


@pytest.mark.parametrize(
    "body",
    [
        "*Arcs\n1: 1 2 4\n2: 2 3\n",
        '*Arcs :1 "likes"\n1 2 4\n*Arcs:2 "helps"\n2 3\n',
        "*Arcs\n 1:1 2 4 c Blue\n*Arcslist\n12: 2 3\n",
    ],
)
def test_pajeks_relations_are_merged(write, body):
    assert weights(write("*Vertices 3\n" + body)) == {("1", "2"): 4, ("2", "3"): 1}


@pytest.mark.parametrize("above", ["", "~ a town\n", "<NUMBER OF ZONES> 2\n"])
def test_the_converter_that_is_named_for_tntp_works(write, tmp_path, above):
    head = "<NUMBER OF NODES> 3\n<END OF METADATA>\n\n~\tInit node\tTerm node\tCapacity\t;\n"
    with pytest.raises(InputError, match="is TNTP") as refusal:
        read(write(above + head + "\t1\t2\t70\t;\n\t3\t1\t80\t;\n", "FILE"))
    command = re.search(r"awk .* links\.txt", str(refusal.value))[0]
    subprocess.run(["sh", "-c", command], cwd=tmp_path, check=True)
    assert links_of(tmp_path / "links.txt", directed=True) == {"1>2", "3>1"}


@pytest.mark.parametrize("name", ["{}", "place {}"])
@pytest.mark.parametrize(
    "ends",
    [
        "from_airport,to_airport",
        "Sender Account,Receiver Account",
        "srcIP,dstIP",
        "start_station,end_station",
        "sender,receiver",
        "init_node,term_node",
    ],
)
def test_roles_name_the_ends_in_any_order(write, name, ends):
    source, target = ends.split(",")
    pairs = [(name.format(u), name.format(v)) for u, v in ((1, 2), (2, 3), (3, 1), (3, 4))]
    rows = [(time, time + 1, v, u) for time, (u, v) in enumerate(pairs)]
    path = write(table([("start_time", "end_time", target, source), *rows]))
    assert set(read(path, directed=True)[0].edges) == set(pairs)


@pytest.mark.parametrize("roles", ["start_age,end_age", "sent_mails,received_mails"])
def test_roles_over_amounts_are_no_nodes(write, roles):
    text = f"boss,aide,{roles}\na,b,20,31\na,c,22,40\nb,c,25,33\nc,d,21,50\n"
    assert links_of(write(text)) == set(KITE.split())


@pytest.mark.parametrize(
    "text",
    [";x;y;z", "\tAnn\tBo", ",1,2,3", "name,a,b,c", "Ann Bo Cy", "node1,node2", "from_id,to_id"],
)
def test_headings_alone_are_no_link(write, text):
    with pytest.raises(InputError, match="no links"):
        read(write(text + "\n"))


def test_a_lone_row_may_be_a_link(write):
    assert links_of(write("Ann,Bo\n")) == {"Ann-Bo"}
    assert links_of(write("Ann,Bo,kin\n"), header=False) == {"Ann-Bo"}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("step", "moments"), [(1, 100), (1, 900), (20, 15), (20, 400)])
def test_times_that_look_like_ids_are_never_taken_for_nodes(write, seed, step, moments):
    pairs = np.array(nx.gnm_random_graph(200, 300, seed=seed).edges)
    draw = np.random.default_rng(seed)
    times = step * np.sort(draw.integers(moments, size=300))
    path = write(table(np.column_stack((times, draw.permutation(pairs))), " "))
    try:
        links = links_of(path)
    except InputError as error:
        links = links_of(path, format=re.findall(r'format="(\w+)"', str(error))[-1])
    assert links == undirected(pairs)


@pytest.mark.parametrize("nodes", [6, 12, 40, 300])
@pytest.mark.parametrize("seed", range(5))
def test_ordinary_sorted_lists_raise_no_question(write, nodes, seed):
    pairs = sorted(nx.gnm_random_graph(nodes, 2 * nodes, seed=seed).edges)
    draw = np.random.default_rng(seed).integers
    for rows in (pairs, [(*pair, draw(1, 10)) for pair in pairs]):
        assert links_of(write(table(rows, " "))) == undirected(pairs)


def test_attributes_in_braces_are_weights_only_if_there_is_no_choice(write):
    assert weights(write("a b {'kg': 3, 'year': 2020}\nb c {}\n")) == {("a", "b"): 3, ("b", "c"): 1}
    path = write("a b {'kg': 3, 'toll': 2}\nb c {'kg': 1, 'toll': 5}\n")
    with pytest.raises(InputError, match=r"'kg', 'toll' holds weights.*Set columns"):
        weights(path)
    assert weights(path, columns=["1", "2", "toll"]) == {("a", "b"): 2, ("b", "c"): 5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", "a matrix in JSON"),
        (table((name, 30 + size, 7) for size, name in enumerate("pqrstu")), "a row per node"),
    ],
)
def test_rows_that_are_no_links_are_refused_without_a_header_too(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(text))


def test_dates_are_no_nodes_even_where_few_nodes_come_again(write):
    rows = [(f'"2020-01-{day:02} 10:00:00"', day, 50 + day // 2) for day in range(1, 29)]
    assert links_of(write(table(rows, " "))) == undirected(row[1:] for row in rows)


@pytest.mark.parametrize("header", ["source,target,a,b,c", "u,v,score1,score2,score3"])
def test_a_long_regular_list_is_not_scanned_row_by_row(write, monkeypatch, header):
    monkeypatch.setattr(Evidence, "rows", property(lambda _: pytest.fail("scanned")))
    rows = np.random.default_rng(0).integers(10**6, size=(1000, 5))
    assert len(links_of(write(table([[header], *rows])))) == 1000


def test_a_long_survey_is_read_whole(write):
    rows = [(u, (u + 300) % 900, (u + 401) % 900, (u + 7) % 900) for u in range(900)]
    path = write(table([["id,pick1,pick2,pick3"], *rows]))
    assert links_of(path) == undirected((u, v) for u, *picks in rows for v in picks)
