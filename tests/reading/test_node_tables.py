"""Scores from elsewhere are found by the rules that any table of nodes follows."""

import io
import unicodedata

import networkx as nx
import pandas as pd
import pytest

from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.reading.item_tables import read_node_values

NUMBERED = from_networkx(nx.path_graph(4))


@pytest.mark.parametrize(
    "text",
    [
        "3,0\n2,1\n1,3\n0,2\n",
        "3,0,1\n2,1,0\n1,3,2\n0,2,3\n",
        ",0\n0,2\n1,3\n2,1\n3,0\n",
        '"","x"\n"0",2\n"1",3\n"2",1\n"3",0\n',
        "pupil,place\n3,0\n2,1\n1,3\n0,2\n",
        "score,id\n0,3\n1,2\n3,1\n2,0\n",
        "rank,node,score\n0,1,3\n1,0,2\n2,2,1\n3,3,0\n",
        ",pupil,score\n0,3,0\n1,2,1\n2,1,3\n3,0,2\n",
        "node,score\n3.0,0\n2.0,1\n1.0,3\n0.0,2\n",
    ],
)
def test_scores_that_look_like_labels_are_not_taken_for_them(write, text):
    assert read_node_values(NUMBERED, write(text), "score").tolist() == [2, 3, 1, 0]


def test_two_columns_that_could_name_the_nodes_are_a_question(write):
    path = write("place,pupil,score\n0,1,9\n1,0,8\n2,2,7\n3,3,6\n")
    with pytest.raises(InputError, match="'place' and 'pupil' could both name the nodes"):
        read_node_values(NUMBERED, path, "score")


def test_accents_may_be_stored_apart_from_their_letters(write):
    network = from_networkx(nx.path_graph(["Ann Lee", "Zoë"]))
    text = unicodedata.normalize("NFD", "node,score\nZoë,2\nAnn Lee,1\n")
    assert read_node_values(network, write(text), "score").tolist() == [1, 2]


def test_the_sheet_of_nodes_is_found_beside_that_of_links(write):
    saved = io.BytesIO()
    with pd.ExcelWriter(saved) as book:
        pd.DataFrame({"source": [0, 1], "target": [1, 2]}).to_excel(
            book, sheet_name="a", index=False
        )
        pd.DataFrame({"id": range(4), "score": [5, 6, 7, 8]}).to_excel(
            book, sheet_name="b", index=False
        )
    path = write(saved.getvalue(), "both.xlsx")
    assert read_node_values(NUMBERED, path, "score").tolist() == [5, 6, 7, 8]
