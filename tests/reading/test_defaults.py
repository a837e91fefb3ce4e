"""What a file holds is used, and a real doubt is a question."""

import networkx as nx
import pytest

import mec_experiments as mec
from mec_experiments import InputError
from tests.reading.reading import read

ROWS = "1,2\n3,2\n2,4\n4,1\n"


@pytest.mark.parametrize(
    ("head", "directed", "way_is_known"),
    [
        ("sender,receiver", True, True),
        ("Caller ID,Callee ID", True, True),
        ("origin_airport,dest_airport", True, True),
        ("infector,infectee", True, True),
        ("# Directed graph: mail", True, True),
        ("follower,followee", True, False),
        ("citing,cited", True, False),
        ("truster,trustee", True, False),
        ("user_id,retweeted_user_id", True, False),
        ("user,follows", True, False),
        ("case_id,source_id", True, False),
        ("# directed\nfollower,followee", True, False),
        ("source,target", False, True),
        ("FromNodeId,ToNodeId", False, True),
        ("protein,interactor", False, True),
        ("from,recipient", True, True),
        ("gene1,gene2", False, True),
        ("user_id,friend_id", False, True),
        ("# not directed", False, True),
    ],
)
def test_headings_and_comments_give_the_direction(write, head, directed, way_is_known):
    graph = mec.read_network(write(f"{head}\n{ROWS}"), two_mode=False)
    assert (graph.is_directed(), graph.has_edge("3", "2")) == (directed, True)
    assert ("unsettled_roles" not in graph.graph) == way_is_known


def test_links_run_from_the_sender_whichever_column_comes_first(write):
    assert mec.read_network(write("receiver,sender\n" + ROWS)).has_edge("2", "3")


@pytest.mark.parametrize("head", ["source,target\n", "from,to\n", ""])
def test_some_pairs_in_both_orders_are_a_question(write, head):
    path = write(head + ROWS + "2,1\n")
    with pytest.raises(InputError, match=r"'1' and '2' stand in both orders.*Set directed"):
        read(path)
    assert [read(path, directed=each)[0].size() for each in (True, False)] == [5, 4]


def test_alike_headings_are_no_question(write):
    assert read(write("a,b\n" + ROWS + "2,1\n"))[0].size() == 4


def test_a_list_of_all_links_both_ways_is_the_symmetric_matrix(write):
    rows = "source,target,weight\nu,v,2\nv,u,2\nv,w,5\nw,v,{}\n"
    assert dict(read(write(rows.format(5)))[0].degree(weight="weight")) == {"u": 2, "v": 7, "w": 5}
    with pytest.raises(InputError, match=r"differ in weight. Set directed"):
        read(write(rows.format(6)))


def test_reversing_a_list_makes_it_directed(write):
    assert ("2", "3") in read(write(ROWS), reverse=True)[0].out_edges


@pytest.mark.parametrize("head", ["source,target,weight\n", "from,to,Count\n", ""])
def test_weights_count_and_zero_is_no_link(write, head):
    path = write(head + "1,2,8\n1,3,0\n1,4,0\n2,5,3\n")
    assert sorted(read(path)[0].edges(data="weight")) == [("1", "2", 8), ("2", "5", 3)]
    assert read(path, weighted=False)[0].size(weight="weight") == 4


@pytest.mark.parametrize("cell", ["-2", "", "strong"])
def test_a_bad_weight_is_refused_with_the_way_out(write, cell):
    path = write(f"source,target,weight\nu,v,1\nv,w,{cell}\nw,u,2\n")
    with pytest.raises(InputError, match=r"line 3.*set weighted=False"):
        read(path)


@pytest.mark.parametrize(
    ("text", "options", "question"),
    [
        ("u,v,route\n1,2,7\n2,3,7\n3,4,2\n", {"weighted": True}, "holds weights, if any"),
        ("u,v,count,distance\n1,2,7,3\n2,3,7,5\n", {}, "'count', 'distance'"),
        ("1 2 500 560\n1 3 700 900\n2 3 950 990\n", {"weighted": True}, "may be times"),
        ("1 2 1\n2 3 1\n1 2 2\n3 4 3\n2 3 4\n", {}, "times or weights"),
        ("x1,y1,x2,y2,n1,n2\nK,1,L,2,3,4\nK,2,L,1,4,5\n", {}, "several columns, join"),
        ("1 2 3\n2 4\n3 4 5 1\n2 5 1\n5 6\n", {}, "may be groups"),
        ("sender,receiver\nu,v\nv,w\nw,u; v\n", {}, "'u; v' may list several nodes"),
        ("a,b,drive_time\n1,2,7\n2,3,4\n", {"weighted": True}, "'drive_time' holds weights"),
        ("u,v,directed\n1,2,yes\n2,3,perhaps\n", {}, "line 3.*Set directed"),
    ],
)
def test_a_guess_that_could_be_wrong_is_a_question(write, text, options, question):
    with pytest.raises(InputError, match=question):
        read(write(text), **options)


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [("Length (km)", "length"), ("travel_time_min", "length"), ("message_length", None)],
)
def test_only_the_length_of_a_link_is_a_length(write, heading, meaning):
    graph = mec.read_network(write(f"source,target,{heading}\nu,v,2\nv,w,5\n"))
    assert (graph.graph.get("weight_is"), nx.is_weighted(graph)) == (meaning, bool(meaning))


def test_dates_that_begin_with_the_weekday_are_times(write):
    rows = "u,v,Tue Mar 03 10:00:00 +0000 2026\nv,w,Mon Mar 02 10:00:00 +0000 2026\n"
    assert mec.spreading_power(write("a,b,created_at\n" + rows), probability=1)["u"] <= 2


def test_a_column_that_may_hold_times_is_a_question_only_for_what_spreads(write):
    path = write("source,target,week\nu,v,2\nv,w,1\n")
    assert mec.degree_centrality(path) == nx.degree_centrality(nx.path_graph("uvw"))
    with pytest.raises(InputError, match="'week' may hold times"):
        mec.spreading_power(path, probability=1)
    assert mec.spreading_power(path, probability=1, time="week")["u"] <= 2
    assert mec.spreading_power(path, probability=1, temporal=False)["u"] == 3


def test_dates_that_nothing_follows_need_not_be_clear(write):
    path = write("date,source,target\n03/04/2026,u,v\n05/04/2026,v,w\n")
    assert mec.degree_centrality(path) == nx.degree_centrality(nx.path_graph("uvw"))


@pytest.mark.parametrize(
    ("file", "options", "expected"),
    [
        ("roles.csv", {}, (5, 4, True)),
        ("some_both_ways.csv", {}, "Set directed"),
        ("weight_column.csv", {}, (5, 2, False)),
        ("line_as_weight.csv", {"weighted": True}, "Set columns"),
        ("start_end.txt", {"weighted": True}, "may be times"),
        ("node_node_time.txt", {}, 'Set time="3"'),
        ("node_node_time.txt", {"time": "3"}, (10, 23, False)),
        ("ages_as_ends.csv", {}, "Set columns"),
        ("from_vertex_id.tsv", {"directed": True}, (5, 6, True)),
        ("count_line.txt", {}, (30, 56, False)),
        ("source_target_modes.tsv", {}, (10, 9, False)),
        ("groups.txt", {}, "may be groups"),
    ],
)
def test_files_that_were_made_to_be_mistaken(reference, file, options, expected):
    path = reference / "inputs" / "mistaken" / file
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read(path, **options)
    else:
        graph, summary = read(path, **options)
        assert (len(graph), graph.size(), graph.is_directed()) == expected
        assert "two modes" not in summary
