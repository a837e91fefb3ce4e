"""Tables, matrices and files that are easily read as something else than was meant."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec

CHAIN = {"source": ["a", "b"], "target": ["b", "c"]}
SI = {"probability": 1, "infectious_period": math.inf, "samples": 20}


def test_a_date_and_a_time_of_day_are_one_time():
    table = pd.DataFrame(CHAIN | {"day": ["2019-06-13", "2019-06-14"], "time": ["17:00", "09:00"]})
    assert mec.temporal_spreading_power(table, start="2019-06-13", **SI) == {"a": 3, "b": 3, "c": 2}


def test_times_that_may_start_anew_each_day_are_a_question():
    table = pd.DataFrame(CHAIN | {"day": [1, 2], "time": [1700, 900]})
    for function in (partial(mec.temporal_spreading_power, **SI), mec.spreading_power):
        with pytest.raises(ValueError, match="which of the columns 'day', 'time'"):
            function(table)


def test_a_column_of_days_beside_times_that_run_on_can_be_left_aside():
    table = pd.DataFrame(CHAIN | {"day": [1, 2], "time": [17, 33]})
    assert mec.temporal_spreading_power(table, start=0, time="time", **SI) == {
        "a": 3,
        "b": 3,
        "c": 2,
    }


def test_a_start_without_a_zone_is_in_that_of_the_contacts():
    times = pd.to_datetime(["2019-06-13 09:30", "2019-06-13 12:00"]).tz_localize("Europe/Berlin")
    table = pd.DataFrame(CHAIN | {"time": times})
    assert mec.temporal_spreading_power(table, start="2019-06-13 09:00", **SI)["a"] == 3
    assert mec.temporal_spreading_power(table, start="2019-06-13 09:00Z", **SI)["a"] == 1


def test_dates_count_in_seconds_whatever_unit_their_numbers_had():
    table = pd.DataFrame(CHAIN | {"time": pd.to_datetime(["2019-06-13", "2019-07-13"])})
    table.attrs["time_unit"] = "0.001s"
    keys = SI | {"infectious_period": "1d", "start": "2019-06-13"}
    assert mec.temporal_spreading_power(table, **keys)["a"] == 2


@pytest.mark.parametrize(
    "time",
    [
        "2019-06-13 10:00 UTC+02:00",
        "2019-06-13 03:00 GMT-5",
        "Thu Jun 13 2019 10:00:00 GMT+0200 (Central European Summer Time)",
    ],
)
def test_an_offset_after_gmt_or_utc_keeps_its_sign(write, time):
    contacts = mec.read_contacts(write(f"time,source,target\n{time},a,b\n"))
    assert contacts["time"].tolist() == [pd.Timestamp("2019-06-13 08:00Z").timestamp()]


def test_gephis_column_of_weights_is_found_and_so_is_one_of_counts():
    table = pd.DataFrame({"Source": ["a", "b"], "Target": ["b", "c"], "Weight": [10, 1]})
    assert mec.degree_centrality(table, weight="weight") == {"a": 5, "b": 5.5, "c": 0.5}
    counts = table.rename(columns={"Weight": "count"})
    assert mec.degree_centrality(counts, weight="weight") == {"a": 5, "b": 5.5, "c": 0.5}


def test_a_file_without_probabilities_does_not_transmit_for_certain(write):
    with pytest.raises(ValueError, match="to be its probability"):
        mec.spreading_power(write("a,b\nb,c\nc,d\n"), transmission="weight")
    powers = mec.spreading_power(write("from,to,weight\na,b,1\n"), transmission="weight")
    assert powers == {"a": 2, "b": 2}


def test_a_matrix_that_is_symmetric_but_for_rounding_is_undirected():
    matrix = np.array([[0, 0.3], [0.1 + 0.2, 0]])
    assert mec.degree_centrality(matrix, weight="weight") == pytest.approx({0: 0.3, 1: 0.3})


def test_a_square_table_of_links_without_headings_is_a_question():
    with pytest.raises(ValueError, match="may be a matrix"):
        mec.degree_centrality(pd.DataFrame([(1, 2), (2, 3)]))


@pytest.mark.parametrize(
    ("names", "diagonal"),
    [("a b c", 0), ("a b c", 1), ("n1 n2 n3", 1), ("u v w", 0), ("a b hub", 0)],
)
def test_a_small_matrix_whose_headings_pass_for_ends_is_a_question(names, diagonal):
    graph = nx.path_graph(names.split())
    table = pd.DataFrame(nx.to_numpy_array(graph) + diagonal * np.eye(3), columns=list(graph))
    with pytest.raises(ValueError, match="may be a matrix"):
        mec.degree_centrality(table)
    assert list(mec.degree_centrality(table, format="matrix")) == list(graph)


@pytest.mark.parametrize(
    "names", ["source target weight", "u v w", "a b weight", "node1 node2 capacity", "i j t"]
)
def test_three_links_in_three_columns_are_no_question(names):
    table = pd.DataFrame([(0, 1, 5), (1, 2, 6), (2, 3, 7)], columns=names.split())
    degrees = mec.degree_centrality(table, weight=None, temporal=False)
    assert degrees == nx.degree_centrality(nx.path_graph(4))


def friends_with_grades(first, second):
    links = pd.DataFrame(nx.karate_club_graph().edges, columns=[first, second])
    return links.assign(grade1=links[first] % 3, grade2=links[second] % 3)


@pytest.mark.parametrize("is_file", [False, True])
def test_columns_that_describe_the_ends_are_not_taken_for_them(write, is_file):
    def degrees(table):
        return mec.centrality(write(table.to_csv(index=False)) if is_file else table, "degree")

    with pytest.raises(ValueError, match="annot tell which of the columns"):
        degrees(friends_with_grades("pupil", "friend"))
    grades_first = friends_with_grades("id1", "id2")[["grade1", "grade2", "id1", "id2"]]
    expected = nx.degree_centrality(nx.karate_club_graph())
    assert {int(node): d for node, d in degrees(grades_first).items()} == pytest.approx(expected)


def test_ends_with_self_loops_stay_the_ends_beside_other_columns():
    links = pd.DataFrame({"node1": [1, 2, 2, 3, 3, 1], "node2": [1, 2, 3, 4, 1, 4]})
    table = links.assign(sent=[5, 6, 7, 8, 9, 5], received=[6, 7, 8, 9, 5, 7])
    assert mec.centrality(table, "degree") == mec.centrality(links, "degree")


def test_the_largest_scores_are_not_taken_for_nodes():
    graph = nx.karate_club_graph()
    hubs = pd.Series(dict(graph.degree)).nlargest(3)
    with pytest.raises(ValueError, match=r"Pass its \.index"):
        mec.evaluate(graph, "dismantling", hubs)
    people = pd.DataFrame({"id": [*graph][::-1]})
    assert mec.evaluate(graph, "dismantling", people.loc[[0, 1, 33], "id"]).picks == [33, 32, 0]
