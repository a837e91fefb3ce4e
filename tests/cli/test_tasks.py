import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from rich.console import Console

import mec_experiments as mec
from mec_experiments.cli.terminal import watching
from tests.optimisers.plain import activated, largest_components

# Three hubs in a row, of falling degree.
TREE = nx.Graph([(0, 1), (1, 2), *((0, u) for u in range(3, 11)), *((1, u) for u in range(11, 16))])
TREE.add_edges_from([(2, 16), (2, 17), (18, 19)])
ROWS = "".join(f"{u} {v}\n" for u, v in TREE.edges)


@pytest.fixture
def task(rank, write):
    file = write(ROWS, "tree.txt")

    def call(*arguments):
        out, err = rank(file, *arguments)
        numbers = re.findall(r"\d[\d.]*\d|\d", err.splitlines()[-1])
        return pd.read_csv(io.StringIO(out)), [*map(float, numbers)]

    return call


def test_dismantling_reports_its_area(task):
    rows, (ours, theirs) = task("--task", "dismantling")
    assert list(rows) == ["rank", "node", "score"]
    assert ours == pytest.approx(np.mean(largest_components(TREE, [*rows["node"]])) * 5, abs=0.05)
    assert ours <= theirs
    assert task("--centrality", "dismantling")[1] == [ours, theirs]


def test_a_target_set_is_listed_alone(rank, write):
    out, err = rank(write(ROWS), "--task", "target_set", "--threshold", "0.6")
    rows = pd.read_csv(io.StringIO(out))
    assert activated(TREE, set(rows["node"]), 0.6) == set(TREE)
    assert list(rows)[:3] == ["rank", "node", "score"]
    assert "With 4 picked nodes, 20 nodes are active in the end." in err
    assert "reaches 0.6." in err


def test_influence_and_activation_take_a_number_of_seeds(task, rank, write):
    out, err = rank(write(ROWS), "--task", "influence", "--seeds", "2", "--probability", "1")
    rows = pd.read_csv(io.StringIO(out))
    assert [node in (18, 19) for node in rows["node"]] == [False, True]
    assert rows[["gain", "value"]].values.tolist() == [[18, 18], [2, 20]]
    assert "By degree: 18. These picks are better by 2." in err
    rows, _ = task("--task", "activation", "--seeds", "1", "--threshold", "0.5")
    assert rows[["node", "value"]].values.tolist() == [[0, 9]]
    rows, numbers = task(
        "--task=activation", "--threshold=0.5", "--option", "centrality.budget=0.05"
    )
    assert (rows["node"].tolist(), numbers[-4:]) == ([0], [45, 45, 45, 45])


def test_immunisation_reports_the_outbreak_that_is_left(task):
    rows, _ = task("--task", "immunisation", "--seeds", "1", "--probability", "1")
    # Without node 0 there are components of 9 and 2 nodes, and eight single nodes.
    assert rows[["node", "value"]].values.tolist() == [[0, pytest.approx((8 + 81 + 4) / 19)]]


def test_dismantling_with_seeds_reports_the_state_after_them(rank, write):
    out, err = rank(write(ROWS), "--task", "dismantling", "--seeds", "2")
    assert sorted(pd.read_csv(io.StringIO(out))["node"]) == [0, 1]
    assert "the largest component has 3 nodes" in err


def test_a_yardstick_that_is_a_task_says_what_it_reaches(rank, write):
    flags = "--centrality", "influence_greedy", "--seeds", "2", "--probability", "1"
    out, err = rank(write(ROWS), *flags)
    assert len(pd.read_csv(io.StringIO(out))) == 20
    assert "With 2 picked nodes, 20 nodes are reached" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--task target_set --seeds 3", "--seeds does not apply to target_set"),
        ("--threshold 0.3", "--threshold does not apply to map_equation"),
        ("--task influence --seeds 21", "more than the network's 20 nodes"),
        ("--task influence --probability weight", "the links have none"),
        ("--task influence --centrality degree", "do not go together"),
        ("--task influence --probability contacts", "or weighted_cascade or weight"),
        ("--task activation --seeds 3 --option centrality.budget=0.5", "set the same"),
        ("--centrality target_set", "Use --task target_set"),
    ],
)
def test_what_does_not_fit_a_task_is_refused(task, capfd, arguments, message):
    with pytest.raises(SystemExit):
        task(*arguments.split())
    assert message in capfd.readouterr().err


def test_degree_counts_out_links_and_the_use_of_weights_is_told(rank, write):
    file = write("source,target,weight\na,b,1\na,c,1\nd,sink,9\ne,sink,9\nf,sink,9\n")
    task = "--task", "influence", "--seeds", "1", "--probability", "1"
    err = rank(file, "--directed", "--weighted", *task).err
    assert "By degree: 3." in err
    assert "on a link of mean weight" in err


def test_a_terminal_sees_each_phase():
    console = Console(file=io.StringIO(), force_terminal=True)
    with watching(console):
        mec.centrality(TREE, "dismantling")
    assert all(phase in console.file.getvalue() for phase in ("racing starts", "moving cuts"))
