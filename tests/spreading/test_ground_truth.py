"""Rankings against known labels and values, beside scikit-learn and SciPy."""

import logging

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mlflow import MlflowClient
from scipy import stats
from sklearn import metrics

from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import rank
from mec_experiments.problems.labels.process import ground_truth, judge_by_known, read_known
from tests.commands import add_database, sweep, table

NAN = np.nan
PATH = from_networkx(nx.path_graph("abcd"))


def judged(pairs, fractions=(0.5,)):
    scores, known = np.array(pairs, dtype=float).T
    ranking = rank(from_networkx(nx.empty_graph(len(scores))), scores, seed=1)
    has = ~np.isnan(known)
    result = judge_by_known(ranking, known, fractions=fractions)
    return result, scores[has], known[has], ranking.ranks[has]


@given(st.lists(st.tuples(st.integers(-2, 5), st.sampled_from([0, 1, NAN])), min_size=2))
def test_labels_are_scored_as_scikit_learn_does_with_ties_and_gaps(pairs):
    assume({0, 1} <= {label for _, label in pairs})
    result, scores, labels, ranks = judged(pairs)
    assert result.overall == pytest.approx(
        {
            "roc_auc": metrics.roc_auc_score(labels, scores),
            "average_precision": metrics.average_precision_score(labels, scores),
        }
    )
    selected = stats.rankdata(ranks) <= max(1, round(len(labels) / 2))
    assert result["precision"].value == pytest.approx([metrics.precision_score(labels, selected)])


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from([-3, 0, 1, 2.5, 1e300, NAN]))))
def test_values_are_scored_by_scipys_tau(pairs):
    result, scores, values, _ = judged([*pairs, (0, 7), (1, 8)])
    assert result.overall == pytest.approx({"kendall_tau": stats.kendalltau(scores, values)[0]})


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("node,essential\nd,1\nc,0\nb,0\na,1\n", "", [1, 0, 0, 1]),
        ("a Yes\nb no\nc NA\n", "", [1, 0, NAN, NAN]),
        ("gene;label\na;TRUE\nb;FALSE\nc;\na;TRUE\n", "", [1, 0, NAN, NAN]),
        ("won,who\nyes,a\nno,b\n", "won", [1, 0, NAN, NAN]),
        ("label,sales\na,3\nb,4\n", "", [3, 4, NAN, NAN]),
        ("sales,id,won\n2.5,a,1\n-1,b,0\n7,x,1\n", "sales", [2.5, -1, NAN, NAN]),
        ("name;Umsatz\na;1,5\nb;2.000,25\n", "", [1.5, 2000.25, NAN, NAN]),
    ],
)
def test_tables_are_read_as_people_write_them(write, text, column, expected):
    known = read_known(PATH, path=write(text), column=column, network_name="n")
    np.testing.assert_array_equal(known, expected)


def test_nodes_without_a_label_are_counted_and_strangers_are_shown_beside_them(write, caplog):
    with caplog.at_level(logging.INFO):
        read_known(PATH, path=write("a,1\nb,0\nC,1\n"), column="", network_name="n")
    assert "n: 2 of 4 nodes have no label" in caplog.text
    assert "It has 'C'; the network has 'c', 'd'." in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,y\nA,1\nB,0\n", "names no node of n. It has 'A', 'B'; the network has 'a', 'b'"),
        ("a,1\nb,1\n", "list the nodes that are a no"),
        ("a,1\nb,0\na,0\n", "line 3: 'a' comes again"),
        ("node,y\na,1\nb,maybe\n", "line 3: the value 'maybe'.*yes or no"),
        ("node,x,y\na,1,2\n", "set column"),
        ("A\nB\n", "names no node of n"),
    ],
)
def test_a_mistake_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read_known(PATH, path=write(text), column="", network_name="n")


def test_a_column_of_values_without_labels_is_no_list_of_yeses(write):
    network = from_networkx(nx.path_graph(6))
    with pytest.raises(InputError, match="a line per node, but only the values '0', '1'"):
        read_known(network, path=write("0\n1\n1\n0\n0\n1\n"), column="", network_name="n")


def test_each_network_finds_its_table_in_a_folder_or_by_a_pattern(write, tmp_path):
    for value, name in enumerate(("yeast", "yeast_dip", "ye"), 2):
        write(f"a,0\nb,{value}\n", f"{name}.known.csv")
    pattern = f"{tmp_path}/*.known.csv"
    for path, name, value in (
        (pattern, "yeast_links", 2),
        (pattern, "yeast_dip_links", 3),
        (str(tmp_path), "ye.known", 4),
    ):
        assert read_known(PATH, path=path, column="", network_name=name)[1] == value
    with pytest.raises(InputError, match="is for yeasty"):
        read_known(PATH, path=pattern, column="", network_name="yeasty")
    with pytest.raises(InputError, match="does not exist"):
        ground_truth(path=f"{tmp_path}/*.txt")


def test_degree_finds_essential_proteins_as_well_as_is_published(tmp_path, reference):
    folder = reference / "benchmarks" / "essential"
    index = pd.read_csv(folder / "index.csv", index_col="name")
    for name in index.index:
        labels = pd.read_csv(folder / f"{name}_essential.csv")
        unknown = labels["node"].isin(pd.read_csv(folder / f"{name}_unlabelled.csv")["node"])
        labels["sure"] = labels["essential"].map({1: "yes", 0: "no"}).mask(unknown)
        labels.to_csv(tmp_path / f"{name}.csv", index=False)
    add_database(tmp_path)
    printed = sweep(
        tmp_path,
        "figures=true",
        *("networks=file", f"networks.file.path={folder}/*_links.csv.gz", "detectors=one_level"),
        *("centralities=[degree,random]", "processes=ground_truth", "tracking.enabled=true"),
        *("processes.ground_truth.path=*.csv", "processes.ground_truth.column=[essential,sure]"),
    ).stdout
    rows = table(tmp_path, "curves").query("centrality == 'degree' and process == 'ground_truth'")
    found = rows.pivot_table("value", "network", ["metric", "setting"])
    for name, published in index.iterrows():
        own, labels = found.loc[f"{name}_links"], pd.read_csv(tmp_path / f"{name}.csv")
        assert own["roc_auc"].tolist() == pytest.approx(
            published[["degree_auc", "degree_auc_labelled"]].tolist(), abs=5e-5
        )
        degrees = pd.read_csv(folder / f"{name}_links.csv.gz").stack().value_counts()
        expected = metrics.average_precision_score(labels["essential"], degrees[labels["node"]])
        assert own["average_precision", "essential"] == pytest.approx(expected)
    board = table(tmp_path, "leaderboard")
    assert board["centrality"].tolist() == ["degree", "random"] * 6
    assert "Telling yes from no (area under the ROC curve, sure)" in printed
    assert (tmp_path / "out" / "figures" / "precision-ground_truth-sure.pdf").exists()
    assert "Telling yes from no ↑" in (tmp_path / "out" / "report.html").read_text()
    client = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db")
    assert len(client.search_runs(["1"], "metrics.roc_auc > 0.6")) == 6
