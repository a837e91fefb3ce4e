"""Every door to a problem gives the same picks for the same question."""

import io
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from tests.commands import sweep, table

KARATE, COUNT = nx.Graph(nx.karate_club_graph().edges), 5
# By task: the process that it is the optimiser of, and its keys.
QUESTIONS = {
    "influence": ("independent_cascade", {"probability": 0.2}),
    "immunisation": ("immunisation", {"probability": 0.2}),
    "sentinels": ("sentinels", {"probability": 0.2}),
    "activation": ("linear_threshold", {"threshold": 0.7}),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("doors") / "club.txt"
    nx.write_edgelist(KARATE, path, data=False)
    return str(path)


@pytest.fixture(scope="module")
def tailored(path):
    processes = [process for process, _ in QUESTIONS.values()]
    sweep(
        Path(path).parent,
        *("networks=file", f"networks.file.path={path}", "detectors=one_level"),
        *("centralities=tailored", f"fractions=[{COUNT / 34}]", "centralities.tailored.effort=0.2"),
        f"processes=[{','.join(processes)}]",
        *(f"processes.{process}.probabilities=0.2" for process in processes[:3]),
        "processes.linear_threshold.thresholds=0.7",
    )
    picked = table(Path(path).parent, "scores").query("score > 0").sort_values("rank")
    return picked.groupby("process")["node"].agg(list)


@pytest.mark.parametrize("task", QUESTIONS)
def test_choose_mec_rank_and_tailored_agree(path, tailored, rank, task):
    process, keys = QUESTIONS[task]
    picks = mec.choose(KARATE, task, COUNT, effort=0.2, **keys).picks
    flags = [f"--{key}={value}" for key, value in keys.items()]
    printed = rank(
        path, f"--task={task}", f"--seeds={COUNT}", *flags, "--option=centrality.effort=0.2"
    )
    assert pd.read_csv(io.StringIO(printed.out))["node"].tolist() == picks
    assert [*map(int, tailored[process])] == picks


@pytest.mark.parametrize("count", [1, 4, 7, 12])
@pytest.mark.parametrize("model", ["independent_cascade", "linear_threshold"])
def test_the_function_and_the_ranking_for_influence_are_doors_too(count, model):
    keys = {"model": model, "probability": 0.05}
    picks = mec.choose(KARATE, "influence", count, samples=20, **keys).picks
    assert mec.maximise_influence(KARATE, count, **keys) == picks
    scores = mec.centrality(KARATE, "influence_greedy", budget=count / 34, **keys)
    assert sorted(scores, key=scores.get, reverse=True)[:count] == picks


def test_target_set_is_a_door_too():
    graph = nx.powerlaw_cluster_graph(150, 3, 0.3, seed=1)
    assert mec.target_set(graph) == {*mec.choose(graph, "target_set").picks}
